# yaml-language-server: $schema=scene.schema.json
# Local lights. A lamp shines through the holes of a cut-out shade, and a wide spot's shadows soften with distance.
version: 2
image: {background: 0}
camera: {position: [0.5, 2.2, 6.5], look_at: [0, 0.9, 0], fov: 34}
lights:
  - {type: point, position: [-0.9, 0.85, -0.6], color: [1, 0.6, 0.25], intensity: 9, radius: 0.025}
  - {type: spot, position: [4, 4, 3], look_at: [1.2, 0, 0.4], color: [0.55, 0.7, 1], intensity: 55, radius: 0.35, cone: 42, blend: 0.5}
  - {type: environment, color: [0.5, 0.5, 1], intensity: 0.02, visible: false}
objects:
  - name: floor
    shape: plane
    scale: 7
    material: {base_color: 'texture("textures/planks.png", uv * [3, 6])', roughness: 0.4}
  - name: wall
    shape: plane
    scale: [7, 1, 3]
    rotate: [90, 0, 0]
    translate: [0, 3, -2.2]
    material:
      base_color: mix(0.25, [0.75, 0.68, 0.6], texture("textures/cobbles.png", P.xy * 0.5).r)
      specular: 0
      displacement: 0.04 * texture("textures/cobbles.png", P.xy * 0.5).r
  - name: shade
    shape: sphere
    scale: 0.7
    translate: [-0.9, 0.7, -0.6]
    material: {base_color: [0.7, 0.4, 0.2], metallic: 0.6, roughness: 0.4, opacity: 'smoothstep(0.46, 0.5, voronoi(Po * 3.5))'}
  - {name: flame, shape: sphere, scale: 0.011, translate: [-0.9, 0.85, -0.6], material: {emission: [900, 500, 150]}}
  - {shape: cone, scale: [0.3, 0.75, 0.3], translate: [1.9, 0.75, 0.2], material: {base_color: [0.85, 0.85, 0.8]}}
  - {shape: torus, scale: 0.45, rotate: [90, -25, 0], translate: [0.9, 0.56, 1], material: {base_color: [0.1, 0.45, 0.4], roughness: 0.25}}
