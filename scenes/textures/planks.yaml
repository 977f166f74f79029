# Four planks. The grain's noise is taken round a circle, so the picture repeats without a seam.
image: {resolution: [512, 512], samples: 4, filter: box}
camera: {position: [0, 0, 1], fov: 90}
objects:
  - shape: plane
    rotate: [90, 0, 0]
    material:
      base_color: 0
      specular: 0
      emission: >-
        mix([0.5, 0.27, 0.11], [0.2, 0.085, 0.03],
            pow(fract(26 * uv.y + 3.5 * noise([0.45 * sin(2 * pi * uv.x), 0.45 * cos(2 * pi * uv.x) + 7 * floor(4 * uv.y), 9 * uv.y])), 3) * 0.6
            + 0.5 * noise([0.6 * sin(2 * pi * uv.x), 0.6 * cos(2 * pi * uv.x), 170 * uv.y]) + 0.3 * fract(0.62 * floor(4 * uv.y)))
        * (0.08 + 0.92 * smoothstep(0.5, 0.465, abs(fract(4 * uv.y) - 0.5)))
