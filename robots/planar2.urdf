<?xml version="1.0"?>
<!-- Two links in the plane z = 0, 0.5 m and 0.4 m long. -->
<robot name="planar2">
  <material name="dark"><color rgba="0.17 0.19 0.22 1"/></material>
  <material name="steel"><color rgba="0.62 0.65 0.69 1"/></material>
  <link name="base">
    <visual><origin xyz="0 0 -0.044"/><geometry><cylinder radius="0.09" length="0.032"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0 0 0.003"/><geometry><cylinder radius="0.022" length="0.066"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="shoulder" type="revolute">
    <parent link="base"/><child link="upper_arm"/>
    <axis xyz="0 0 1"/><limit lower="-2.8" upper="2.8" velocity="1.5" effort="10"/>
  </joint>
  <link name="upper_arm">
    <visual><geometry><cylinder radius="0.058" length="0.054"/></geometry></visual>
    <visual><origin xyz="0.25 0 0"/><geometry><box size="0.5 0.064 0.04"/></geometry></visual>
    <visual><origin xyz="0.5 0 0.003"/><geometry><cylinder radius="0.018" length="0.066"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/><child link="forearm"/>
    <origin xyz="0.5 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-2.6" upper="2.6" velocity="1.5" effort="10"/>
  </joint>
  <link name="forearm">
    <visual><geometry><cylinder radius="0.048" length="0.05"/></geometry></visual>
    <visual><origin xyz="0.19 0 0"/><geometry><box size="0.38 0.048 0.032"/></geometry></visual>
  </link>

  <joint name="tip_mount" type="fixed">
    <parent link="forearm"/><child link="tip"/>
    <origin xyz="0.4 0 0"/>
  </joint>
  <link name="tip">
    <visual><geometry><sphere radius="0.03"/></geometry></visual>
  </link>
</robot>
