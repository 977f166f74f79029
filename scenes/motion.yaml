# yaml-language-server: $schema=scene.schema.json
# Straight, curved and deforming motion, beside a ball at rest. Try it with --rasterizer nomotion.
version: 2
image: {samples: 64, background: [0.015, 0.018, 0.025]}
animation: {frames: [1, 24]}
camera: {position: [0, 0, 12], fov: 24, shutter: [0, 1]}
lights:
  - {type: distant, direction: [1, -1, -1.5], intensity: 3.2}
  - {type: environment, intensity: 0.2, visible: false}
materials:
  ball: {base_color: "mix([0.9, 0.85, 0.75], [0.8, 0.05, 0.03], checker(uv * [8, 4]))", roughness: 0.3}
objects:
  - {name: still, shape: sphere, material: ball, scale: 0.7, rotate: [20, 0, 15], translate: [-3.2, 1.1, 0]}
  - name: sliding
    shape: sphere
    material: ball
    scale: 0.7
    rotate: [20, 0, 15]
    translate: {keys: {1: [-3.4, -1.1, 0], 25: [9, -1.1, -2]}}
  - name: propeller
    translate: [0, 0, 0.5]
    rotate: {keys: {1: [0, 0, 0], 25: [0, 0, 840]}}
    material: {base_color: "Po.x > 0.6 ? [1, 0.7, 0.05] : [0.1, 0.35, 0.8]", roughness: 0.35}
    children:
      - {shape: sphere, scale: 0.25, material: {base_color: 0.8}}
      - {rotate: [0, 0, 0], children: [&blade {mesh: pebble.obj, subdivision: catmull_clark, scale: [1, 0.24, 0.05], translate: [0.95, 0, 0]}]}
      - {rotate: [0, 0, 120], children: [*blade]}
      - {rotate: [0, 0, 240], children: [*blade]}
  - name: reed
    translate: [3.1, -1.8, 0]
    material: {base_color: "mix([0.05, 0.5, 0.2], [0.8, 0.9, 0.4], step(0, sin(14 * Po.y)))"}
    subdivision: catmull_clark
    mesh:
      faces: [[0, 1, 3, 2], [2, 3, 5, 4]]
      vertices:
        keys:
          1: &left [[-0.4, 0, 0], [0.4, 0, 0], [-0.5, 2, 0.5], [0.5, 2, 0], [-0.7, 3.6, 0], [-0.4, 3.7, 0]]
          3: [[-0.4, 0, 0], [0.4, 0, 0], [-0.5, 2, 0.5], [0.5, 2, 0], [0.7, 3.6, 0], [1, 3.5, 0]]
          24: *left
