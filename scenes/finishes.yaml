# yaml-language-server: $schema=scene.schema.json
# Metal at the back and paint in front, from a mirror to rough, under a sky.
version: 2
camera: {position: [0, 3.2, 8], look_at: [0, 0.3, 0], fov: 26}
lights:
  - {type: environment, texture: textures/sky.exr, rotate: 40}
objects:
  - {name: floor, shape: plane, scale: 30, material: {base_color: 0.45, specular: 0}}
  - name: metal
    translate: [0, 0.5, -0.9]
    material: {base_color: [0.95, 0.75, 0.45], metallic: 1, roughness: 0.45 + round(P.x / 1.2) * 0.2}
    children: &row
      - {shape: sphere, scale: 0.5, translate: [-2.4, 0, 0]}
      - {shape: sphere, scale: 0.5, translate: [-1.2, 0, 0]}
      - {shape: sphere, scale: 0.5}
      - {shape: sphere, scale: 0.5, translate: [1.2, 0, 0]}
      - {shape: sphere, scale: 0.5, translate: [2.4, 0, 0]}
  - name: paint
    translate: [0, 0.5, 1]
    material: {base_color: [0.55, 0.04, 0.03], roughness: 0.45 + round(P.x / 1.2) * 0.2}
    children: *row
