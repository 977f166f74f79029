# yaml-language-server: $schema=scene.schema.json
# Training data: a blurred picture, its sharp twin and exact ground truth. `render.seed` changes the colours, the
# patterns and how the shapes writhe. See docs/outputs.md.
version: 2
image:
  resolution: [512, 512]
  pixel_type: float
  passes: [sharp, depth, distance, normal, position, albedo, uv, flow, backflow, visibility, id, cryptomatte]
animation: {frames: [1, 2]}
camera:
  position: {keys: {0: [-0.06, 2, 6], 4: [0.18, 2.05, 5.9]}}
  look_at: [0, 0.7, 0]
  intrinsics: {fx: 620, fy: 620, cx: 256, cy: 256}
  aperture_radius: 0.04
  shutter: [-0.4, 0.4]
lights:
  - {type: distant, direction: [-0.5, -1, -0.6], intensity: 2.4, angle: 3}
  - {type: ambient, intensity: 0.25}
materials:
  ground:
    base_color: 0.45 + 0.3 * cos(seed * [1.1, 2.3, 3.7] + [4, 5, 6] * fbm(Po * 9 + mod(seed, 97), 2))
    specular: 0
  paint:
    base_color: 0.5 + 0.4 * cos(seed * [0.7, 1.9, 2.9] + [3, 5, 7] * noise(Po * 2 + mod(seed, 89)))
    roughness: 0.6
    displacement: 0.2 * noise(Po * 1.5 + mod(seed, 83) + frame * 0.12 * sin(seed + [1, 2, 3]))
objects:
  - {name: floor, shape: plane, scale: 6, material: ground}
  - {name: wall, shape: plane, scale: 6, rotate: [90, 0, 0], translate: [0, 2, -4], material: ground}
  - name: things
    material: paint
    children:
      - {name: ball, shape: sphere, scale: 0.7, translate: {keys: {0: [-1.3, 0.9, 0], 4: [-0.3, 1.3, 0.2]}}}
      - {name: ring, shape: torus, scale: 0.7, translate: [1.1, 1, -0.5], rotate: {keys: {0: [50, 0, 0], 4: [80, 30, 0]}}}
