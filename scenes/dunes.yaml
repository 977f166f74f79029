# yaml-language-server: $schema=scene.schema.json
# Displacement, motion blur and depth of field together, on subdivision surfaces.
version: 2
image: {resolution: [1600, 900], samples: 64, background: [0.95, 0.62, 0.42]}
animation: {fps: 24, frames: [1, 24]}
camera:
  position: [0.4, 1.75, 7]
  look_at: [0, 0.85, 0]
  fov: 27
  aperture_radius: 0.09
lights:
  - {type: distant, direction: [1, -0.55, -0.55], color: [1, 0.82, 0.62], intensity: 3.6}
  - {type: distant, direction: [-0.8, -0.35, 0.9], color: [1, 0.6, 0.45], intensity: 2}
  - {type: distant, direction: [-0.3, -1, -0.5], color: [0.4, 0.55, 1], intensity: 0.9}
  - {type: environment, color: [0.7, 0.55, 0.6], intensity: 0.15, visible: false}
materials:
  sand:
    # The sand fades into the haze with distance.
    base_color: "[0.72, 0.42, 0.22] * smoothstep(-60, -5, P.z)"
    emission: "[0.95, 0.62, 0.42] * smoothstep(-5, -60, P.z)"
    specular: 0
    displacement: 0.028 * sin(9 * P.z + 11 * P.x + 7 * noise(P * 0.8)) + 1.6 * smoothstep(-2, -14, P.z) * noise(P * 0.16)
  urchin:
    base_color: mix([0.95, 0.75, 0.3], [0.01, 0.2, 0.27], smoothstep(0.1, 0.42, voronoi(Po * 6)))
    roughness: 0.3
    displacement: 0.13 * smoothstep(0.75, 0, voronoi(Po * 6))
  stone:
    base_color: mix([0.16, 0.09, 0.08], [0.6, 0.33, 0.22], 0.5 + 0.5 * sin(11 * Po.y + 5 * noise(Po * 2)))
    roughness: 0.8
    displacement: 0.3 * fbm(Po * 1.8)
  lacquer:
    base_color: "sin(3 * atan(Po.z, Po.x) + 5 * length(Po.xz)) > 0 ? [0.75, 0.03, 0.04] : [0.9, 0.85, 0.75]"
    roughness: 0.25
  enamel: {base_color: "abs(Po.y) < 0.25 ? [0.9, 0.85, 0.75] : [0.03, 0.15, 0.6]", roughness: 0.25}
objects:
  - name: desert
    mesh: {vertices: [[-60, 0, 8], [60, 0, 8], [60, 0, -60], [-60, 0, -60]], faces: [[0, 1, 2, 3]]}
    material: sand
  - {name: urchin, mesh: pebble.obj, subdivision: catmull_clark, material: urchin, scale: [1, 0.9, 1], translate: [0, 0.72, -0.5]}
  - name: top
    translate: [-1.75, 0, 0.3]
    rotate: {keys: {-23: [0, -360, 0], 25: [0, 360, 0]}}
    children:
      - rotate: [12, 0, 10]
        children:
          - {mesh: top.obj, material: lacquer, scale: 0.8, rotate: {keys: {-23: [0, -1080, 0], 25: [0, 1080, 0]}}}
  - name: ball
    shape: sphere
    material: enamel
    scale: 0.33
    rotate: {keys: {-3: [30, 0, -170], 25: [30, 0, 700]}}
    translate: {keys: {-1: [2.9, 2.1, 0.8], 5: [0.3, 0.33, 1.1], 12: [-2.6, 2.3, 1.4], 24: [-7, 0.33, 2]}}
  - name: stones
    material: stone
    children:
      - {mesh: pebble.obj, subdivision: catmull_clark, scale: [0.9, 1.9, 0.9], rotate: [0, 20, 6], translate: [-3.6, 1, -7]}
      - {mesh: pebble.obj, subdivision: catmull_clark, scale: [1.1, 2.6, 1], rotate: [0, 70, -4], translate: [3.9, 1.4, -11]}
      - {mesh: pebble.obj, subdivision: catmull_clark, scale: [0.7, 0.9, 0.7], rotate: [0, 140, 0], translate: [2.7, 0.4, -4.5]}
      - {mesh: pebble.obj, subdivision: catmull_clark, scale: [1.2, 2.2, 1.2], rotate: [0, 200, 0], translate: [-3.3, 1, -19]}
      - {mesh: pebble.obj, subdivision: catmull_clark, scale: [0.42, 0.3, 0.4], rotate: [0, 10, 0], translate: [1.5, 0.15, 3]}
