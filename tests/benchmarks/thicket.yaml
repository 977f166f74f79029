# A costly material on surfaces that mostly hide each other, under blur: where decoupled shading beats vertex shading.
image: {resolution: [1280, 720], samples: 4}
camera: {position: {keys: {0: [-0.2, 0, 6], 2: [0.2, 0, 6]}}, fov: 35, aperture_radius: 0.04}
lights:
  - {type: distant, direction: [-1, -1, -1], intensity: 3, shadows: false}
  - {type: ambient, intensity: 0.2}
objects:
  - material:
      base_color: >-
        0.5 + 0.4 * sin(9 * [fbm(P + fbm(P * 2, 10), 10), fbm(P.yzx + fbm(P * 3, 10), 10), fbm(P.zxy + fbm(P * 4, 10), 10)])
      roughness: 0.3 + 0.3 * voronoi(P * 9 + voronoi(P * 5))
    children:
      - children: &layer
          - children: &row
              - children: &knot
                  - {shape: torus, scale: 0.7}
                  - {shape: torus, scale: 0.7, rotate: [60, 0, 20]}
                  - {shape: torus, scale: 0.7, rotate: [120, 30, 0]}
              - {children: *knot, translate: [-2.8, 0, 0], rotate: [20, 70, 0]}
              - {children: *knot, translate: [-1.4, 0, 0], rotate: [50, 10, 40]}
              - {children: *knot, translate: [1.4, 0, 0], rotate: [0, 40, 80]}
              - {children: *knot, translate: [2.8, 0, 0], rotate: [70, 0, 30]}
          - {children: *row, translate: [0.6, 1.3, 0]}
          - {children: *row, translate: [-0.6, -1.3, 0]}
      - {children: *layer, translate: [0.7, 0.6, -1]}
      - {children: *layer, translate: [-0.4, -0.5, -2], scale: 1.2}
      - {children: *layer, translate: [0.3, 0.2, -3], scale: 1.5}
