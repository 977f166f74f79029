# An evening sky, as a latitude-longitude picture. The card's x is the azimuth and its y the elevation, in right angles.
image: {resolution: [1024, 512], samples: 4, filter: box, compression: dwaa}
camera: {position: [0, 0, 1], fov: 90}
objects:
  - shape: plane
    rotate: [90, 0, 0]
    scale: [2, 1, 1]
    material:
      base_color: 0
      specular: 0
      emission: >-
        (P.y > 0
          ? mix(mix([0.95, 0.66, 0.42], [0.13, 0.27, 0.62], pow(min(P.y * 1.6, 1), 0.45)), [1.05, 0.8, 0.66],
                smoothstep(0.02, 0.3, fbm([3 * sin(P.x * pi / 2), 3 * cos(P.x * pi / 2), 16 * P.y], 5)) * smoothstep(0.7, 0.2, P.y))
          : mix([0.6, 0.44, 0.28], [0.2, 0.14, 0.08], smoothstep(0, -0.1, P.y))) * 0.8
        + [1, 0.72, 0.42] * (0.9 * exp(-5 * distance(P.xy, [-1.15, 0.3])) + 7000 * smoothstep(0.0125, 0.0085, distance(P.xy, [-1.15, 0.3])))
