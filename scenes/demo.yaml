# yaml-language-server: $schema=scene.schema.json
# An evening sky, shadows through cut-out leaves, bounce light, a mirror, displacement, motion blur and depth of field.
# `./dev demo` renders this.
version: 2
image: {resolution: [1600, 900], samples: 36}
animation: {fps: 24, frames: [1, 24]}
camera:
  position: [0.4, 1.55, 7]
  look_at: [0, 0.95, 0]
  fov: 28
  aperture_radius: 0.07
lights:
  - {type: environment, texture: textures/sky.exr, rotate: 12}
materials:
  street:
    base_color: >-
      mix([0.1, 0.08, 0.04], mix([0.52, 0.42, 0.33], [0.36, 0.33, 0.32], 0.5 + noise(P * 2.5)),
          smoothstep(0.02, 0.25, texture("textures/cobbles.png", P.xz * 0.55).r))
    roughness: 0.6
    displacement: 0.055 * texture("textures/cobbles.png", P.xz * 0.55).r - 0.06
  planks: {base_color: 'texture("textures/planks.png", uv * [1, 2])', roughness: 0.45}
  leaf:
    base_color: texture("textures/leaf.png", uv)
    opacity: texture("textures/leaf.png", uv).a
    displacement: 0.35 * Po.x * Po.x - 0.15 * Po.z * Po.z
  bark: {base_color: [0.16, 0.1, 0.06], specular: 0}
  urchin:
    base_color: mix([0.95, 0.75, 0.3], [0.01, 0.2, 0.27], smoothstep(0.1, 0.42, voronoi(Po * 6)))
    roughness: 0.3
    displacement: 0.13 * smoothstep(0.75, 0, voronoi(Po * 6))
  lacquer:
    base_color: "sin(3 * atan(Po.z, Po.x) + 5 * length(Po.xz)) > 0 ? [0.75, 0.03, 0.04] : [0.9, 0.85, 0.75]"
    roughness: 0.25
  brass: {base_color: [0.95, 0.72, 0.35], metallic: 1, roughness: 0.06}
objects:
  - name: street
    mesh: {vertices: [[-14, 0, 6], [14, 0, 6], [14, 0, -22], [-14, 0, -22]], faces: [[0, 1, 2, 3]]}
    material: street
  - {name: deck, shape: cube, material: planks, scale: [2.3, 0.07, 1.3], rotate: [0, -9, 0], translate: [0, 0.05, 0]}
  - {name: urchin, mesh: pebble.obj, subdivision: catmull_clark, material: urchin, scale: [0.85, 0.77, 0.85], translate: [0.1, 0.76, -0.4]}
  - {name: ball, shape: sphere, material: brass, scale: 0.4, translate: [1.5, 0.52, 0.5]}
  - name: top
    translate: [-1.4, 0.12, 0.4]
    rotate: {keys: {-23: [0, -360, 0], 25: [0, 360, 0]}}
    children:
      - rotate: [12, 0, 10]
        children:
          - {mesh: top.obj, material: lacquer, scale: 0.7, rotate: {keys: {-23: [0, -1080, 0], 25: [0, 1080, 0]}}}
  - name: tree
    translate: [-3.1, 0, -4.5]
    children: &tree
      - {shape: cone, material: bark, scale: [0.16, 1.9, 0.16], translate: [0, 1.8, 0]}
      - translate: [0, 1.2, 0]
        rotate: [0, 0, -62]
        children: &bough
          - {shape: cone, material: bark, scale: [0.05, 0.9, 0.05], translate: [0, 0.9, 0]}
          - translate: [0, 0.6, 0]
            rotate: [50, 10, 0]
            children: &twig
              - {shape: cone, material: bark, scale: [0.015, 0.35, 0.015], translate: [0, 0.35, 0]}
              - {<<: &leaf {shape: plane, material: leaf, scale: 0.19}, rotate: [80, 10, 0], translate: [0, 0.85, 0]}
              - {<<: *leaf, rotate: [60, 20, 60], translate: [-0.15, 0.65, 0]}
              - {<<: *leaf, rotate: [110, -20, -55], translate: [0.15, 0.55, 0]}
              - {<<: *leaf, rotate: [120, 0, 70], translate: [-0.17, 0.35, 0]}
              - {<<: *leaf, rotate: [70, 30, -70], translate: [0.17, 0.28, 0]}
          - {children: *twig, translate: [0, 0.9, 0], rotate: [50, 150, 0]}
          - {children: *twig, translate: [0, 1.1, 0], rotate: [55, 260, 0]}
          - {children: *twig, translate: [0, 1.35, 0], rotate: [45, 50, 0]}
          - {children: *twig, translate: [0, 1.6, 0], rotate: [10, 200, 0]}
      - {children: *bough, translate: [0, 1.45, 0], rotate: [60, 230, 0]}
      - {children: *bough, translate: [0, 1.7, 0], rotate: [55, 340, 0]}
      - {children: *bough, translate: [0, 2, 0], rotate: [50, 130, 0]}
      - {children: *bough, translate: [0, 2.3, 0], rotate: [40, 280, 0]}
      - {children: *bough, translate: [0, 2.5, 0], rotate: [20, 60, 0]}
  - {children: *tree, translate: [3.9, 0, -9], rotate: [0, 100, 0], scale: 1.1}
  - {children: *tree, translate: [-1.2, 0, -17], rotate: [0, 200, 0], scale: 1.2}
  - {name: shade, children: *tree, translate: [-5.6, 0, 5.6], rotate: [0, 40, 0]}
  - {children: *bough, translate: [3.6, 2.75, 0.6], rotate: [0, 20, 105], scale: 1.1}
  - name: fallen
    children:
      - {<<: *leaf, rotate: [6, 50, 0], translate: [0.55, 0.17, 1.05]}
      - {<<: *leaf, rotate: [8, 200, 5], translate: [-0.6, 0.17, 0.9]}
      - {<<: *leaf, rotate: [10, -70, 0], translate: [-1.5, 0.05, 1.9]}
      - {<<: *leaf, rotate: [12, 120, 0], translate: [1.1, 0.05, 2.1]}
  - name: falling
    translate: {keys: {0: [-0.1, 0.12, 0], 24: [2.3, -1.2, 0]}}
    children:
      - {<<: *leaf, rotate: {keys: {0: [60, 0, 30], 24: [420, 90, 200]}}, translate: [-1.2, 1.9, 1]}
      - {<<: *leaf, rotate: {keys: {0: [90, 30, 140], 24: [200, 400, 0]}}, translate: [1.15, 1.55, 1.4]}
