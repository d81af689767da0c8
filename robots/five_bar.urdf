<?xml version="1.0"?>
<!-- A five-bar linkage in the plane z = 0. Two motors 0.3 m apart turn cranks of 0.3 m, whose rods of
     0.42 m meet at the tool. The legs lie at different heights, so they can pass each other. -->
<robot name="five_bar">
  <material name="dark"><color rgba="0.17 0.19 0.22 1"/></material>
  <material name="steel"><color rgba="0.62 0.65 0.69 1"/></material>
  <link name="base">
    <visual><origin xyz="0 0 -0.115"/><geometry><box size="0.46 0.15 0.03"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="-0.15 0 -0.055"/><geometry><cylinder radius="0.018" length="0.11"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.15 0 -0.075"/><geometry><cylinder radius="0.018" length="0.07"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="left_motor" type="continuous">
    <parent link="base"/><child link="left_crank"/>
    <origin xyz="-0.15 0 0" rpy="0 0 1.5707963267948966"/>
    <axis xyz="0 0 1"/><limit velocity="2" effort="10"/>
  </joint>
  <link name="left_crank">
    <visual><origin xyz="0 0 -0.014"/><geometry><cylinder radius="0.045" length="0.03"/></geometry></visual>
    <visual><origin xyz="0.15 0 -0.014"/><geometry><box size="0.3 0.05 0.024"/></geometry></visual>
    <visual><origin xyz="0.3 0 -0.014"/><geometry><cylinder radius="0.032" length="0.026"/></geometry></visual>
  </link>

  <joint name="left_elbow" type="continuous" independent="false">
    <parent link="left_crank"/><child link="left_rod"/>
    <origin xyz="0.3 0 0"/>
    <axis xyz="0 0 1"/>
  </joint>
  <link name="left_rod">
    <visual><origin xyz="0 0 0.014"/><geometry><cylinder radius="0.026" length="0.024"/></geometry></visual>
    <visual><origin xyz="0 0 0.016"/><geometry><cylinder radius="0.01" length="0.028"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.21 0 0.014"/><geometry><box size="0.42 0.032 0.02"/></geometry></visual>
    <visual><origin xyz="0.42 0 0.014"/><geometry><cylinder radius="0.026" length="0.024"/></geometry></visual>
  </link>

  <joint name="right_motor" type="continuous">
    <parent link="base"/><child link="right_crank"/>
    <origin xyz="0.15 0 0" rpy="0 0 1.5707963267948966"/>
    <axis xyz="0 0 1"/><limit velocity="2" effort="10"/>
  </joint>
  <link name="right_crank">
    <visual><origin xyz="0 0 -0.07"/><geometry><cylinder radius="0.045" length="0.03"/></geometry></visual>
    <visual><origin xyz="0.15 0 -0.07"/><geometry><box size="0.3 0.05 0.024"/></geometry></visual>
    <visual><origin xyz="0.3 0 -0.07"/><geometry><cylinder radius="0.032" length="0.026"/></geometry></visual>
  </link>

  <joint name="right_elbow" type="continuous" independent="false">
    <parent link="right_crank"/><child link="right_rod"/>
    <origin xyz="0.3 0 0"/>
    <axis xyz="0 0 1"/>
  </joint>
  <link name="right_rod">
    <visual><origin xyz="0 0 -0.042"/><geometry><cylinder radius="0.026" length="0.024"/></geometry></visual>
    <visual><origin xyz="0 0 -0.04"/><geometry><cylinder radius="0.01" length="0.028"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.21 0 -0.042"/><geometry><box size="0.42 0.032 0.02"/></geometry></visual>
    <visual><origin xyz="0.42 0 -0.042"/><geometry><cylinder radius="0.026" length="0.024"/></geometry></visual>
  </link>

  <joint name="tool_mount" type="fixed">
    <parent link="left_rod"/><child link="tool"/>
    <origin xyz="0.42 0 0"/>
  </joint>
  <link name="tool">
    <visual><origin xyz="0 0 -0.012"/><geometry><cylinder radius="0.012" length="0.088"/></geometry><material name="dark"/></visual>
  </link>

  <loop name="pin" type="revolute">
    <predecessor link="left_rod"><origin xyz="0.42 0 0"/></predecessor>
    <successor link="right_rod"><origin xyz="0.42 0 0"/></successor>
    <axis xyz="0 0 1"/>
  </loop>
</robot>
