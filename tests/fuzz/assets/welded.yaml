objects:
  - {mesh: fuzzed.gltf, subdivision: loop}
