objects:
  - curves: {points: {keys: {1: [[0, 0, 0], [1, 1, 0], [2, 0, 0]], 2: [[0, 0, 1], [1, 2, 0], [2, 0, 0]]}}, counts: 3, widths: [0.1, 0.2, 0], basis: bspline}
  - points: {positions: [[0, 0, 0], [1, 1, 0]], radii: {keys: {1: 0.1, 2: 0}}, colors: [1, 0, 0]}
    instances: [[[1, 0, 0, 2], [0, 1, 0, 0], [0, 0, 1, 0]], [[2, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]]]
  - mesh: {vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]], faces: [0, 1, 2, 1, 3, 2], counts: 3, face_materials: [0, 1], corner_uvs: [[0, 0], [1, 0], [0, 1], [1, 0], [1, 1], [0, 0]]}
    material: [{metallic: 1}, {}]
