# yaml-language-server: $schema=scene.schema.json
# A frog crouches, leaps from one stone to the next and lands: rest, a burst of diagonal motion, and rest again.
version: 2
image: {background: [0.03, 0.09, 0.1]}
animation: {frames: [1, 36]}
camera: {position: [0, 3.4, 12], look_at: [0, 1.5, 0], fov: 27}
lights:
  - {type: distant, direction: [0.6, -1, -0.8], color: [1, 0.95, 0.8], intensity: 3.2}
  - {type: environment, color: [0.6, 0.8, 1], intensity: 0.35, visible: false}
materials:
  skin:
    base_color: mix([0.02, 0.07, 0.01], [0.25, 0.55, 0.05], smoothstep(0.25, 0.4, voronoi(Po * 3)))
    roughness: 0.35
  stone: {base_color: "0.3 + 0.2 * fbm(Po * 4)", roughness: 0.8, displacement: 0.15 * fbm(Po * 2)}
objects:
  - name: pond
    shape: plane
    scale: 30
    material: {base_color: [0.02, 0.12, 0.15], roughness: 0.3, displacement: "0.002 * noise(P * [1, 1, 3] + time)"}
  - {name: near, mesh: pebble.obj, subdivision: catmull_clark, material: stone, scale: [1.9, 0.6, 1.5], translate: [-3.2, 0.1, 0]}
  - {name: far, mesh: pebble.obj, subdivision: catmull_clark, material: stone, scale: [1.9, 0.6, 1.5], translate: [3.2, 0.1, 0]}
  - name: frog
    material: skin
    translate:
      keys: {1: [-3.2, 1.15, 0], 10: [-3.3, 1, 0], 13: [-1.9, 2.7, 0], 16: [0, 3.3, 0], 19: [1.9, 2.7, 0], 22: [3.1, 1, 0], 30: [3.2, 1.15, 0]}
      interpolation: smooth
    rotate: {keys: {1: [0, -15, 20], 12: [0, -15, 35], 21: [0, -15, -20], 27: [0, -15, 20]}, interpolation: smooth}
    children:
      - {shape: sphere, scale: [0.85, 0.45, 0.55]}
      - {shape: sphere, scale: [0.5, 0.3, 0.45], translate: [0.7, 0.1, 0]}
      - children: &side
          - shape: sphere
            scale: 0.16
            translate: [0.75, 0.36, 0.25]
            material: {base_color: "abs(Po.y) < 0.25 ? 0.01 : [0.9, 0.5, 0.05]", roughness: 0.2}
          - {shape: sphere, scale: [0.1, 0.42, 0.1], translate: [0.42, -0.42, 0.45]}
          - translate: [-0.6, -0.1, 0.45]
            rotate: {keys: {10: [0, 0, -10], 12: [0, 0, -150], 18: [0, 0, -170], 22: [0, 0, -10]}, interpolation: smooth}
            children:
              - {shape: sphere, scale: [0.45, 0.2, 0.2], translate: [0.35, 0, 0]}
              - translate: [0.7, 0, 0.08]
                rotate: {keys: {10: [0, 0, -160], 12: [0, 0, -20], 18: [0, 0, -10], 22: [0, 0, -160]}, interpolation: smooth}
                children: [{shape: sphere, scale: [0.48, 0.11, 0.11], translate: [0.42, 0, 0]}]
      - {scale: [1, 1, -1], children: *side}
