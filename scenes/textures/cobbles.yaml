# The height of rounded stones, in staggered rows.
image: {resolution: [256, 256], samples: 4, filter: box}
camera: {position: [0, 0, 1], fov: 90}
objects:
  - shape: plane
    rotate: [90, 0, 0]
    material:
      base_color: 0
      specular: 0
      emission: >-
        smoothstep(0.95, 0.15, length(pow(2 * fract([4 * uv.x + 0.5 * floor(6 * uv.y), 6 * uv.y]) - 1, 4)))
        * (0.75 + 0.5 * noise([mod(floor(4 * uv.x + 0.5 * floor(6 * uv.y)), 4) * 1.7 + 0.4, floor(6 * uv.y) * 1.3 + 0.3]))
