image: {exposure: -1, tone_map: neutral}
materials:
  glass: {transmission: 1, ior: 1.3, thin_walled: false, attenuation_color: [1, 0.5, 0], attenuation_distance: 0x2}
  paint: {clearcoat: 1, clearcoat_roughness: uv.x, sheen_color: 0.5, anisotropy: 1, iridescence: 1, specular_color: 2}
objects:
  - {shape: sphere, material: glass}
  - {mesh: a.1.obj, subdivision: catmull_clark, boundary: smooth_corners, material: paint}
