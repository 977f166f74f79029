# yaml-language-server: $schema=scene.schema.json
# One puppet talks and waves, seen over another's shoulder through a wide lens. Only the speaker is in focus.
version: 2
image: {background: [0.05, 0.04, 0.04]}
animation: {frames: [1, 36]}
camera: {position: [0, 0.1, 8], look_at: [0, -0.15, 0], fov: 25, aperture_radius: 0.09, focus_distance: 7.3}
lights:
  - {type: distant, direction: [0.8, -0.6, -1], color: [1, 0.9, 0.78], intensity: 2.8}
  - {type: distant, direction: [-1, -0.3, 0.5], color: [0.5, 0.65, 1], intensity: 2}
  - {type: environment, intensity: 0.2, visible: false}
materials:
  felt: {base_color: [0.1, 0.5, 0.42], roughness: 0.9, displacement: 0.012 * noise(Po * 30)}
  wool: {base_color: "mix([0.45, 0.06, 0.08], [0.7, 0.45, 0.2], checker(Po.xy * 5))", roughness: 0.9}
  hair: {base_color: [0.12, 0.05, 0.25], roughness: 0.5, displacement: "0.2 * smoothstep(0.7, 0, voronoi(Po * 5))"}
objects:
  - name: wall
    shape: plane
    scale: 12
    rotate: [90, 0, 0]
    translate: [0, 0, -7]
    material:
      base_color: "mix([0.2, 0.1, 0.06], [0.1, 0.05, 0.035], checker(P.xy * [0.9, 0.3]))"
      emission: "[2.4, 1.4, 0.5] * step(voronoi(P * 0.9), 0.13)"
  - name: speaker
    translate: [0.8, 0.2, 0]
    material: felt
    children:
      - {shape: sphere, material: wool, scale: [1.1, 1.2, 0.8], translate: [0, -1.9, 0]}
      - name: hand
        translate: [1, -1.7, 0.7]
        rotate: {keys: {1: [0, 0, -50], 9: [0, 0, -5], 13: [0, 0, -45], 17: [0, 0, 0], 36: [0, 0, -60]}, interpolation: smooth}
        children:
          - {shape: sphere, material: wool, scale: [0.2, 0.6, 0.2], translate: [0, 0.4, 0]}
          - {shape: sphere, scale: [0.26, 0.3, 0.14], translate: [0, 1.1, 0]}
      - name: head
        rotate: {keys: {1: [0, -25, 4], 12: [-6, -15, -5], 24: [5, -30, 3], 36: [0, -20, 0]}, interpolation: smooth}
        children:
          - {shape: sphere, scale: [0.85, 0.68, 0.8], translate: [0, 0.18, 0]}
          - {shape: sphere, material: hair, scale: [0.7, 0.35, 0.65], translate: [0, 0.68, -0.1]}
          - {shape: sphere, material: {base_color: [0.9, 0.65, 0.05]}, scale: 0.17, translate: [0, 0.08, 0.84]}
          - {translate: [-0.27, 0.4, 0.64], children: &eye [{shape: sphere, scale: 0.19, material: {base_color: "Po.z > 0.88 ? 0.01 : 0.9", roughness: 0.2}}]}
          - {translate: [0.27, 0.4, 0.64], children: *eye}
          - name: jaw
            translate: [0, -0.35, -0.4]
            rotate:
              keys: {1: [0, 0, 0], 4: [22, 0, 0], 7: [2, 0, 0], 10: [16, 0, 0], 13: [0, 0, 0], 18: [26, 0, 0], 22: [3, 0, 0], 26: [18, 0, 0], 30: [0, 0, 0]}
              interpolation: smooth
            children:
              - shape: sphere
                scale: [0.68, 0.24, 0.7]
                translate: [0, -0.05, 0.45]
                material: {base_color: "Po.y > 0.45 ? [0.25, 0.01, 0.02] : [0.1, 0.5, 0.42]", roughness: 0.9}
  - name: listener
    translate: [-1.35, -0.1, 3.8]
    rotate: {keys: {1: [0, 0, 0], 18: [0, 0, -5], 36: [0, 0, 2]}, interpolation: smooth}
    children:
      - {shape: sphere, material: hair, scale: 0.55, translate: [0, 0.15, 0]}
      - {shape: sphere, material: wool, scale: [0.95, 0.7, 0.6], translate: [0, -1.05, 0]}
