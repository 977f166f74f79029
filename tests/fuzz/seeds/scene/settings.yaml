#set image.resolution=[64, 32]
version: 1
image: {resolution: [32, 16], samples: 4, filter: {type: mitchell, width: 3}, pixel_type: float, compression: zip,
  background: [0, 0, 1], crop: [0, 0, 8, 8], passes: [depth, id]}
render: {rasterizer: interval, interleave: {tile: 2, permute: false}, micropolygons: triangles, shading_rate: 2,
  motion_steps: 3, blur_coarsening: 0, shading: decoupled, bounces: 2, light_quality: 0.5, seed: 7, animate_seed: false}
camera: {intrinsics: {fx: 30, cx: {keys: {1: 9, 2: 8}}}, f_stop: 2, blades: 5, shutter: [0, 0.5], shutter_ramp: 0.1,
  rolling_shutter: 0.2, clip: [0.1, 99]}
objects: [{shape: cube}]
