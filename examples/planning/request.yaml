start_state:
  joint_state: { name: [waist, shoulder, elbow], position: [-1, 1.1, 1] }
goal_constraints:
  - joint_constraints:
      - { joint_name: waist, position: 1 }
      - { joint_name: shoulder, position: 1.1 }
      - { joint_name: elbow, position: 1 }
