# yaml-language-server: $schema=scene.schema.json
# Clear, amber and frosted glass and a blue pane; behind them lacquer, velvet, brushed steel and a thin film.
version: 2
image: {tone_map: neutral}
camera: {position: [0, 2.6, 8], look_at: [0, 0.45, 0], fov: 24}
lights:
  - {type: environment, texture: textures/sky.exr, rotate: 100}
materials:
  clear: &clear {base_color: 1, roughness: 0, transmission: 1}
  amber: {<<: *clear, attenuation_color: [0.9, 0.45, 0.08], attenuation_distance: 0.6}
  frosted: {<<: *clear, roughness: 0.3}
  pane: {<<: *clear, base_color: [0.45, 0.7, 1], thin_walled: true}
  lacquer: {base_color: [0.5, 0.02, 0.02], roughness: 0.6, clearcoat: 1}
  velvet: {base_color: [0.03, 0.01, 0.12], specular: 0, sheen_color: [0.7, 0.5, 1], sheen_roughness: 0.4}
  steel: {base_color: 0.75, metallic: 1, roughness: 0.15, anisotropy: 0.7}
  film: {base_color: 0.3, metallic: 1, roughness: 0.1, iridescence: 1, iridescence_thickness: 400 + 150 * noise(Po * 2)}
objects:
  - {name: floor, shape: plane, scale: 30, material: {base_color: 'mix(0.25, 0.6, checker(P.xz * 2))', roughness: 0.8}}
  - name: front
    translate: [0, 0.501, 1.1]
    children:
      - {shape: sphere, material: clear, scale: 0.5, translate: [-1.8, 0, 0]}
      - {shape: cube, material: amber, scale: [0.35, 0.5, 0.35], rotate: [0, 35, 0], translate: [-0.6, 0, 0]}
      - {shape: sphere, material: frosted, scale: 0.5, translate: [0.6, 0, 0]}
      - {shape: plane, material: pane, scale: 0.5, rotate: [90, -25, 0], translate: [1.8, 0, 0]}
  - name: back
    translate: [0, 0.5, -1.3]
    children:
      - {shape: sphere, material: lacquer, scale: 0.5, translate: [-2.1, 0, 0]}
      - {shape: sphere, material: velvet, scale: 0.5, translate: [-0.7, 0, 0]}
      - {shape: sphere, material: steel, scale: 0.5, translate: [0.7, 0, 0]}
      - {shape: sphere, material: film, scale: 0.5, translate: [2.1, 0, 0]}
