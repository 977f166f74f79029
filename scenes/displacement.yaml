# yaml-language-server: $schema=scene.schema.json
# Three spheres, each with one line of displacement. No bound is given: the renderer works it out.
version: 2
image: {background: [0.015, 0.018, 0.025]}
camera: {position: [0, 0, 12], fov: 21}
lights:
  - {type: distant, direction: [1, -1, -0.8], color: [1, 0.93, 0.82], intensity: 3.5}
  - {type: distant, direction: [-1, 0.2, 0.6], color: [0.5, 0.7, 1], intensity: 2}
  - {type: environment, intensity: 0.08, visible: false}
objects:
  - name: asteroid
    shape: sphere
    translate: [-2.5, 0, 0]
    material:
      base_color: mix([0.2, 0.16, 0.13], [0.6, 0.5, 0.4], 0.5 + fbm(Po * 4))
      roughness: 0.9
      displacement: 0.3 * fbm(Po * 1.5, 6) + 0.1 * (smoothstep(0.25, 0.5, voronoi(Po * 2.5)) - 1)
  - name: pollen
    shape: sphere
    scale: 0.85
    material:
      base_color: mix([1, 0.8, 0.3], [0.8, 0.25, 0.02], smoothstep(0.1, 0.5, voronoi(Po * 5)))
      roughness: 0.4
      displacement: 0.4 * pow(max(1 - 1.4 * voronoi(Po * 5), 0), 2)
  - name: twist
    shape: sphere
    translate: [2.5, 0, 0]
    rotate: [30, 0, -20]
    material:
      base_color: [0.05, 0.45, 0.4]
      roughness: 0.25
      displacement: 0.1 * length(Po.xz) * sin(12 * atan(Po.z, Po.x) + 9 * Po.y)
