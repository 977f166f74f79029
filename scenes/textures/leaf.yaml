# A toothed leaf with veins, on a clear ground. Its stalk is at the bottom.
image: {resolution: [256, 256], samples: 4, filter: box}
camera: {position: [0, 0, 1], fov: 90}
objects:
  - shape: plane
    rotate: [90, 0, 0]
    material:
      base_color: 0
      specular: 0
      opacity: >-
        abs(P.x) < 0.56 * sin(pi * pow(clamp(P.y * 0.57 + 0.44, 0, 1), 0.75)) * (1 - 0.09 * fract(9 * P.y - 6 * abs(P.x)))
        || abs(P.x) < 0.018 && abs(P.y + 0.5) < 0.48
      emission: >-
        mix([0.55, 0.5, 0.1], mix([0.85, 0.42, 0.03], [0.7, 0.1, 0.02], smoothstep(-0.1, 0.6, abs(P.x) + 0.6 * fbm(P * 3))),
            smoothstep(0.008, 0.03, min(abs(P.x), 0.25 * abs(fract(3.5 * (P.y - 0.9 * abs(P.x))) - 0.5) + 0.01)))
