# yaml-language-server: $schema=scene.schema.json
# One cage as plain polygons, smooth, and with creases; a Loop surface; and the exact shapes.
version: 2
image: {background: [0.015, 0.018, 0.025]}
camera: {position: [0, 5, 14], fov: 24}
lights:
  - {type: distant, direction: [1, -1.4, -0.7], color: [1, 0.95, 0.88], intensity: 3}
  - {type: distant, direction: [-1, -0.1, -0.3], color: [0.5, 0.7, 1], intensity: 0.9}
  - {type: environment, intensity: 0.1, visible: false}
objects:
  - name: cages
    translate: [0, 1.3, 0]
    material: {base_color: [0.8, 0.35, 0.12], roughness: 0.3}
    children:
      - {mesh: pebble.obj, scale: 0.7, rotate: [0, 30, 0], translate: [-3.6, 0, 0]}
      - {mesh: pebble.obj, subdivision: catmull_clark, translate: [-1.2, 0, 0]}
      - mesh:
          vertices: [[-1, -1, -1], [1, -1, -1], [-1, 1, -1], [1, 1, -1], [-1, -1, 1], [1, -1, 1], [-1, 1, 1], [1, 1, 1]]
          faces: [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]
          creases: [[2, 6, 10], [6, 7, 10], [7, 3, 10], [3, 2, 10], [5, 7, 2], [4, 6, 2]]
        scale: 0.85
        rotate: [0, 30, 0]
        translate: [1.2, 0, 0]
      - mesh:
          vertices: [[1, 0, 0], [0, 0, -1], [-1, 0, 0], [0, 0, 1], [0, 1.4, 0], [0, -1, 0]]
          faces: [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4], [1, 0, 5], [2, 1, 5], [3, 2, 5], [0, 3, 5]]
          creases: [[0, 1, 2], [1, 2, 2], [2, 3, 2], [3, 0, 2]]
        subdivision: loop
        scale: 1.5
        translate: [3.6, 0, 0]
  - name: shapes
    translate: [0, -1.5, 0]
    material: {base_color: "mix([0.08, 0.3, 0.6], [0.8, 0.85, 0.9], checker(uv * [12, 4]))", roughness: 0.3}
    children:
      - {shape: sphere, scale: 0.85, translate: [-3.6, 0, 0]}
      - {shape: torus, scale: 0.8, rotate: [30, 0, 0], translate: [-1.2, 0, 0]}
      - {shape: cylinder, scale: 0.75, translate: [1.2, 0, 0]}
      - {shape: cone, scale: 0.8, translate: [3.6, 0, 0]}
