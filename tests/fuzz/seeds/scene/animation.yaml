#set objects.arm.children.0.scale=[1, 2, 3]
#set lights.0=
animation: {fps: 24, frames: [1, 3]}
camera: {position: {keys: {1: [0, 1, 5], 2.5: [1, 1, 4]}}, look_at: [0, 0, 0], up: [0, 1, 0], focal_length: 50}
lights:
  - {type: ambient}
  - {type: distant, direction: {keys: {1: [0, -1, 0], 3: [1, 1, 0]}}, intensity: 3, angle: 2}
  - {type: spot, position: [0, 3, 0], color: [1, 0.5, 0], cone: 30, radius: 0.1}
  - {type: area, position: [1, 2, 0], look_at: [0, 0, 1], up: [0, 1, 0], size: [1, 0.5]}
  - {type: environment, texture: a.png, rotate: 90}
materials:
  clay: &clay {base_color: 'texture("a.png", uv)', roughness: {keys: {1: 0, 2: 1}, interpolation: step}}
objects:
  - name: arm
    rotate: {keys: {1: [0, 0, 0], 2: [0, 90, 0], 4: [9, 720, 0]}, interpolation: smooth}
    material: {<<: *clay, displacement: 0.1 * noise(Po)}
    children: [{shape: sphere, id: 4}, {shape: torus, material: clay, translate: [1, 0, 0]}]
