# yaml-language-server: $schema=scene.schema.json
# Transparency under blur. Add `--set image.deep=true` to keep each layer at its own depth in an EXR.
version: 2
image: {samples: 36}
animation: {frames: [1, 24]}
camera: {position: [0, 1.3, 6], look_at: [0, 1.1, 0], fov: 32, aperture_radius: 0.09}
lights:
  - {type: environment, texture: textures/sky.exr, rotate: 50}
materials:
  film:
    base_color: 0.62 + 0.38 * cos([0, 2.1, 4.2] + 7 * noise(Po * 1.3 + P * 0.3) + 4 * Po.y)
    metallic: 1
    roughness: 0.12
    # A film reflects most where it is seen edge on.
    opacity: mix(0.9, 0.1, pow(abs(dot(N, normalize([0, 1.3, 6] - P))), 0.6))
objects:
  - name: floor
    shape: cylinder
    scale: [5, 0.1, 5]
    translate: [0, -0.1, -2]
    material: {base_color: 'texture("textures/planks.png", P.xz * 0.3)', roughness: 0.55}
  - name: bubbles
    material: film
    children:
      - {shape: sphere, scale: 0.85, translate: [-0.5, 1.15, 0]}
      - {shape: sphere, scale: 0.5, translate: [0.55, 0.8, 0.5]}
      - {shape: sphere, scale: 0.6, translate: [1.5, 1.7, -2.5]}
      - {shape: sphere, scale: 0.45, translate: [-2.4, 0.9, -3]}
      - {shape: sphere, scale: 0.22, translate: [-1.2, 0.75, 2.6]}
      - {shape: sphere, scale: 0.3, translate: {keys: {0: [1.6, 0.7, 0.3], 24: [-3, 7, 0.3]}}}
