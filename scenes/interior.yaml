# yaml-language-server: $schema=scene.schema.json
# Bounce light. The sun comes through one window, and nearly all else is lit by what the floor and the walls pass on.
version: 2
animation: {fps: 24, frames: [1, 48]}
camera:
  position: {keys: {1: [1.5, 1.25, 2.6], 48: [0.9, 1.25, 2.7]}}
  look_at: [-0.45, 0.85, -1.2]
  fov: 42
  aperture_radius: 0.01
lights:
  - {type: distant, direction: [1, -0.62, -0.55], color: [1, 0.88, 0.7], intensity: 11, angle: 0.8}
  - {type: environment, color: [0.65, 0.8, 1], intensity: 3}
  - {type: area, position: [1.1, 2.55, -1.1], look_at: [1.1, 0, -1.1], size: [0.5, 0.5], color: [1, 0.75, 0.5], intensity: 6}
materials:
  plaster: {base_color: [0.8, 0.77, 0.72], specular: 0}
  paint: {base_color: 0.8, roughness: 0.4}
  oak: {base_color: 'texture("textures/planks.png", P.zx * 0.6)', roughness: 0.3}
  leaf:
    base_color: texture("textures/leaf.png", uv)
    opacity: texture("textures/leaf.png", uv).a
    displacement: 0.35 * Po.x * Po.x
objects:
  - {name: floor, shape: cube, material: oak, scale: [2.1, 0.05, 2.6], translate: [0, -0.05, 0.5]}
  - name: walls
    material: plaster
    children:
      - {shape: cube, scale: [2.1, 0.05, 2.6], translate: [0, 2.65, 0.5]}
      - {shape: cube, scale: [2.1, 1.3, 0.05], translate: [0, 1.3, 3.05]}
      - {shape: cube, scale: [0.05, 1.3, 2.5], translate: [2.05, 1.3, 0.5]}
      - {shape: cube, scale: [0.08, 0.35, 2.5], translate: [-2.08, 0.35, 0.5]}
      - {shape: cube, scale: [0.08, 0.15, 2.5], translate: [-2.08, 2.45, 0.5]}
      - {shape: cube, scale: [0.08, 0.8, 0.45], translate: [-2.08, 1.5, -1.55]}
      - {shape: cube, scale: [0.08, 0.8, 0.95], translate: [-2.08, 1.5, 2.05]}
  - name: brickwork
    shape: plane
    scale: [2.1, 1, 1.4]
    rotate: [90, 0, 0]
    translate: [0, 1.3, -2]
    material:
      base_color: mix([0.5, 0.47, 0.42], [0.78, 0.72, 0.64], texture("textures/cobbles.png", P.xy * 0.7).r)
      specular: 0
      displacement: 0.02 * texture("textures/cobbles.png", P.xy * 0.7).r
  - name: window
    material: paint
    translate: [-2.08, 1.5, 0]
    children:
      - {<<: &bar {shape: cube, scale: [0.02, 0.8, 0.018]}, translate: [0, 0, -0.55]}
      - *bar
      - {<<: *bar, translate: [0, 0, 0.55]}
      - {shape: cube, scale: [0.018, 0.018, 1.1], translate: [0, 0.27, 0]}
      - {shape: cube, scale: [0.018, 0.018, 1.1], translate: [0, -0.27, 0]}
      - {shape: cube, scale: [0.14, 0.015, 1.15], translate: [0.02, -0.795, 0]}
  - name: rug
    shape: cylinder
    scale: [0.95, 0.008, 0.95]
    translate: [-0.3, 0.008, -0.3]
    material: {base_color: 'mix([0.55, 0.08, 0.05], [0.7, 0.55, 0.35], smoothstep(0.5, 0.8, sin(26 * length(Po.xz))))', specular: 0}
  - name: table
    translate: [0.55, 0, -1.35]
    material: {base_color: [0.06, 0.2, 0.22], roughness: 0.35}
    children:
      - {shape: cube, scale: [0.7, 0.02, 0.3], translate: [0, 0.62, 0]}
      - {<<: &leg {shape: cylinder, scale: [0.022, 0.3, 0.022]}, translate: [-0.63, 0.3, 0.24]}
      - {<<: *leg, translate: [0.63, 0.3, 0.24]}
      - {<<: *leg, translate: [-0.63, 0.3, -0.24]}
      - {<<: *leg, translate: [0.63, 0.3, -0.24]}
  - name: vase
    translate: [0.2, 0.64, -1.35]
    children:
      - {shape: sphere, scale: [0.12, 0.16, 0.12], translate: [0, 0.15, 0], material: {base_color: 0.85, roughness: 0.1}}
      - translate: [0, 0.25, 0]
        rotate: [0, 0, 15]
        children: &sprig
          - {shape: cone, scale: [0.006, 0.25, 0.006], translate: [0, 0.25, 0], material: {base_color: [0.16, 0.1, 0.06]}}
          - {<<: &leaf {shape: plane, material: leaf, scale: 0.09}, rotate: [80, 10, 0], translate: [0, 0.55, 0]}
          - {<<: *leaf, rotate: [60, 20, 60], translate: [-0.07, 0.4, 0]}
          - {<<: *leaf, rotate: [110, -20, -55], translate: [0.07, 0.3, 0]}
      - {children: *sprig, translate: [0, 0.22, 0], rotate: [10, 30, -25]}
      - {children: *sprig, translate: [0, 0.15, 0], rotate: [20, -30, 45]}
  - {name: ring, shape: torus, scale: 0.12, rotate: [90, 25, 0], translate: [0.9, 0.79, -1.3], material: {base_color: [0.95, 0.72, 0.35], metallic: 1, roughness: 0.3}}
  - {name: ball, shape: sphere, scale: 0.27, translate: [-0.45, 0.286, -0.35], material: {base_color: 0.92, metallic: 1, roughness: 0}}
  - {name: pouffe, mesh: pebble.obj, subdivision: catmull_clark, scale: [0.52, 0.32, 0.52], translate: [-1.3, 0.25, -1.25], material: {base_color: [0.75, 0.5, 0.1], specular: 0}}
