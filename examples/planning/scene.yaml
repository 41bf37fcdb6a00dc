world:
  collision_objects:
    - id: table
      primitives: [{ type: box, dimensions: [1.8, 1.8, 0.04] }]
      primitive_poses: [{ position: [0, 0, -0.03], orientation: [0, 0, 0, 1] }]
    - id: post
      primitives: [{ type: cylinder, dimensions: [0.8, 0.04] }]
      primitive_poses: [{ position: [0.5, 0, 0.39], orientation: [0, 0, 0, 1] }]
