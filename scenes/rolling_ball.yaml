# yaml-language-server: $schema=scene.schema.json
# A studded ball rolls over a tiled floor, past a still camera: slow motion at the bottom, and fast at the top.
version: 2
image: {background: [0.55, 0.65, 0.8]}
animation: {frames: [1, 36]}
camera: {position: [0, 3.2, 10], look_at: [0, 0.8, 0], fov: 28}
lights:
  - {type: distant, direction: [1, -1.4, -0.9], color: [1, 0.94, 0.85], intensity: 3}
  - {type: environment, color: [0.6, 0.7, 1], intensity: 0.35, visible: false}
objects:
  - name: floor
    shape: plane
    scale: 40
    material: {base_color: "mix([0.1, 0.12, 0.15], [0.5, 0.48, 0.44], checker(P.xz * 0.7))", roughness: 0.7}
  - name: ball
    shape: sphere
    # It has radius 1, so it turns by a radian for each unit that it travels.
    translate: {keys: {1: [-3.4, 1.04, 0], 18: [3.4, 1.04, 0], 36: [-3.4, 1.04, 0]}, interpolation: smooth}
    rotate: {keys: {1: [25, 0, 195], 18: [25, 0, -195], 36: [25, 0, 195]}, interpolation: smooth}
    material:
      base_color: "voronoi(Po * 3) < 0.36 ? [0.9, 0.8, 0.55] : [0.65, 0.04, 0.03]"
      roughness: 0.3
      displacement: 0.04 * smoothstep(0.4, 0.15, voronoi(Po * 3))
