animation: {frames: [1, 2]}
objects:
  - {mesh: a.#.obj, subdivision: loop}
  - {mesh: a.1.obj, subdivision: none, shading_rate: 4}
  - {mesh: a.gltf, camera: true, lights: 2, animation: false, scale: 2}
  - mesh:
      vertices: {keys: {1: [[0, 0, 0], [1, 0, 0], [1, 1, 0]], 2: [[0, 0, 1], [1, 0, 0], [1, 2, 0]]}}
      faces: [[0, 1, 2]]
      uvs: [[0, 0], [1, 0], [1, 1]]
      creases: [[0, 2, 10]]
