# yaml-language-server: $schema=scene.schema.json
# The camera whips round inside two rings of fluted columns, so the whole picture blurs, most of all at frame 18.
version: 2
image: {background: [0.45, 0.62, 0.9]}
animation: {frames: [1, 36]}
camera:
  position: [0, 1.7, 0]
  look_at: {keys: {1: [-5, 2.3, -4], 36: [5, 2.3, -4]}, interpolation: smooth}
  fov: 42
lights:
  - {type: distant, direction: [1, -0.8, -0.6], color: [1, 0.9, 0.75], intensity: 3.2}
  - {type: environment, color: [0.6, 0.7, 1], intensity: 0.45, visible: false}
materials:
  marble: {base_color: "mix([0.55, 0.48, 0.4], [0.85, 0.8, 0.72], 0.6 + fbm(P * 2))", roughness: 0.6}
  fluted:
    base_color: "mix([0.55, 0.48, 0.4], [0.85, 0.8, 0.72], 0.6 + fbm(P * 2))"
    displacement: -0.08 * abs(sin(9 * atan(Po.z, Po.x))) * smoothstep(1, 0.95, abs(Po.y))
objects:
  - name: floor
    shape: plane
    scale: 60
    material: {base_color: "mix([0.3, 0.12, 0.08], [0.6, 0.55, 0.45], checker(P.xz * 0.6))", roughness: 0.6}
  - name: inner
    material: marble
    children: &ring
      - children: &quarter
          - children: &column
              - {shape: cylinder, material: fluted, scale: [0.42, 2, 0.42], translate: [0, 2.2, -8]}
              - {shape: cube, scale: [0.62, 0.1, 0.62], translate: [0, 0.1, -8]}
              - {shape: torus, scale: 0.44, translate: [0, 0.3, -8]}
              - {shape: torus, scale: 0.44, translate: [0, 4.1, -8]}
              - {shape: cube, scale: [0.62, 0.1, 0.62], translate: [0, 4.3, -8]}
          - {rotate: [0, 22.5, 0], children: *column}
          - {rotate: [0, 45, 0], children: *column}
          - {rotate: [0, 67.5, 0], children: *column}
      - {rotate: [0, 90, 0], children: *quarter}
      - {rotate: [0, 180, 0], children: *quarter}
      - {rotate: [0, 270, 0], children: *quarter}
  - {name: outer, material: marble, rotate: [0, 11.25, 0], scale: [1.7, 1.2, 1.7], children: *ring}
