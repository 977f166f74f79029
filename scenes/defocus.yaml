# yaml-language-server: $schema=scene.schema.json
# Rows of tops through a wide lens. Over the 24 frames, the focus travels from the near ones to the far ones.
version: 2
image: {samples: 36, background: [0.015, 0.018, 0.025]}
animation: {frames: [1, 24]}
camera:
  position: [2.2, 2.6, 7]
  look_at: [0, 0.4, -1]
  fov: 26
  aperture_radius: 0.16
  focus_distance: {keys: {1: 7.6, 24: 16}, interpolation: smooth}
lights:
  - {type: spot, position: [-3, 8, 3], look_at: [0, 0, -3], cone: 90, blend: 0.8, intensity: 260}
  - {type: point, position: [4, 2, -8], color: [0.4, 0.6, 1], intensity: 50}
  - {type: ambient, intensity: 0.02}
objects:
  - name: floor
    shape: plane
    scale: 40
    material: {base_color: "mix(0.06, 0.5, checker(P.xz))", roughness: 0.6}
  - name: tops
    material:
      base_color: 0.45 + 0.42 * cos(floor(P.z / 3 + 0.5) * 1.3 + floor(P.x / 2.4 + 0.5) * 2 + [0, 2.1, 4.2])
      roughness: 0.25
    children:
      - translate: [0, 0, 3]
        children: &row
          - {mesh: top.obj, scale: 0.8, rotate: [8, 0, 10], translate: [-2.4, 0, 0]}
          - {mesh: top.obj, scale: 0.8, rotate: [12, 0, -9], translate: [2.4, 0, 0]}
          - {mesh: top.obj, scale: 0.8, rotate: [-5, 0, 12], translate: [-4.8, 0, 0]}
      - {translate: [0, 0, 0], children: *row}
      - {mesh: top.obj, scale: 0.8, rotate: [14, 0, -8]}
      - {translate: [0, 0, -3], children: *row}
      - {translate: [-2.4, 0, -6], children: *row}
      - {translate: [0, 0, -9], children: *row}
