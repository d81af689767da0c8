<?xml version="1.0"?>
<!-- The Griffis-Duffy platform, with the geometry tabulated in the IKSPARK paper.
     The legs end on the platform through the ball closures in the JSON file beside this one. -->
<robot name="stewart_griffis">
  <material name="dark"><color rgba="0.17 0.19 0.22 1"/></material>
  <material name="steel"><color rgba="0.62 0.65 0.69 1"/></material>
  <link name="base">
    <visual><origin xyz="0.5 0.866025 0" rpy="0 1.5708 1.0472"/><geometry><cylinder radius="0.025" length="2"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="1.5 0.866025 0" rpy="0 1.5708 -1.0472"/><geometry><cylinder radius="0.025" length="2"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="1 0 0" rpy="0 1.5708 3.14159"/><geometry><cylinder radius="0.025" length="2"/></geometry><material name="steel"/></visual>
    <visual><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.5 0.866025 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="1 1.73205 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="1.5 0.866025 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="2 0 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="1 0 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="leg1_foot" type="spherical">
    <parent link="base"/><child link="leg1_barrel"/>
  </joint>
  <link name="leg1_barrel">
    <visual><origin xyz="0 0 0.2"/><geometry><cylinder radius="0.036" length="0.4"/></geometry></visual>
    <visual><origin xyz="0 0 0.4"/><geometry><cylinder radius="0.04" length="0.016"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="leg1" type="prismatic">
    <parent link="leg1_barrel"/><child link="leg1_rod"/>
    <axis xyz="0 0 1"/><limit lower="0.0001" upper="2.5" velocity="0.5" effort="100"/>
  </joint>
  <link name="leg1_rod">
    <visual name="telescope"><origin xyz="0 0 -0.5"/><geometry><cylinder radius="0.018" length="1"/></geometry></visual>
  </link>

  <joint name="leg1_head" type="spherical">
    <parent link="leg1_rod"/><child link="platform"/>
  </joint>
  <link name="platform">
    <visual><origin xyz="0.5 0.866025 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.028" length="2"/></geometry></visual>
    <visual><origin xyz="1 0 0" rpy="0 1.5708 -2.0944"/><geometry><cylinder radius="0.028" length="2"/></geometry></visual>
    <visual><origin rpy="0 1.5708 2.0944"/><geometry><cylinder radius="0.028" length="2"/></geometry></visual>
    <visual><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="-0.5 0.866025 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.5 0.866025 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="1.5 0.866025 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="1 0 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.5 -0.866025 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="leg2_foot" type="spherical">
    <parent link="base"/><child link="leg2_barrel"/>
    <origin xyz="0.5 0.8660254037844 0"/>
  </joint>
  <link name="leg2_barrel">
    <visual><origin xyz="0 0 0.2"/><geometry><cylinder radius="0.036" length="0.4"/></geometry></visual>
    <visual><origin xyz="0 0 0.4"/><geometry><cylinder radius="0.04" length="0.016"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="leg2" type="prismatic">
    <parent link="leg2_barrel"/><child link="leg2_rod"/>
    <axis xyz="0 0 1"/><limit lower="0.0001" upper="2.5" velocity="0.5" effort="100"/>
  </joint>
  <link name="leg2_rod">
    <visual name="telescope"><origin xyz="0 0 -0.5"/><geometry><cylinder radius="0.018" length="1"/></geometry></visual>
  </link>

  <joint name="leg3_foot" type="spherical">
    <parent link="base"/><child link="leg3_barrel"/>
    <origin xyz="1 1.732050807569 0"/>
  </joint>
  <link name="leg3_barrel">
    <visual><origin xyz="0 0 0.2"/><geometry><cylinder radius="0.036" length="0.4"/></geometry></visual>
    <visual><origin xyz="0 0 0.4"/><geometry><cylinder radius="0.04" length="0.016"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="leg3" type="prismatic">
    <parent link="leg3_barrel"/><child link="leg3_rod"/>
    <axis xyz="0 0 1"/><limit lower="0.0001" upper="2.5" velocity="0.5" effort="100"/>
  </joint>
  <link name="leg3_rod">
    <visual name="telescope"><origin xyz="0 0 -0.5"/><geometry><cylinder radius="0.018" length="1"/></geometry></visual>
  </link>

  <joint name="leg4_foot" type="spherical">
    <parent link="base"/><child link="leg4_barrel"/>
    <origin xyz="1.5 0.8660254037844 0"/>
  </joint>
  <link name="leg4_barrel">
    <visual><origin xyz="0 0 0.2"/><geometry><cylinder radius="0.036" length="0.4"/></geometry></visual>
    <visual><origin xyz="0 0 0.4"/><geometry><cylinder radius="0.04" length="0.016"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="leg4" type="prismatic">
    <parent link="leg4_barrel"/><child link="leg4_rod"/>
    <axis xyz="0 0 1"/><limit lower="0.0001" upper="2.5" velocity="0.5" effort="100"/>
  </joint>
  <link name="leg4_rod">
    <visual name="telescope"><origin xyz="0 0 -0.5"/><geometry><cylinder radius="0.018" length="1"/></geometry></visual>
  </link>

  <joint name="leg5_foot" type="spherical">
    <parent link="base"/><child link="leg5_barrel"/>
    <origin xyz="2 0 0"/>
  </joint>
  <link name="leg5_barrel">
    <visual><origin xyz="0 0 0.2"/><geometry><cylinder radius="0.036" length="0.4"/></geometry></visual>
    <visual><origin xyz="0 0 0.4"/><geometry><cylinder radius="0.04" length="0.016"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="leg5" type="prismatic">
    <parent link="leg5_barrel"/><child link="leg5_rod"/>
    <axis xyz="0 0 1"/><limit lower="0.0001" upper="2.5" velocity="0.5" effort="100"/>
  </joint>
  <link name="leg5_rod">
    <visual name="telescope"><origin xyz="0 0 -0.5"/><geometry><cylinder radius="0.018" length="1"/></geometry></visual>
  </link>

  <joint name="leg6_foot" type="spherical">
    <parent link="base"/><child link="leg6_barrel"/>
    <origin xyz="1 0 0"/>
  </joint>
  <link name="leg6_barrel">
    <visual><origin xyz="0 0 0.2"/><geometry><cylinder radius="0.036" length="0.4"/></geometry></visual>
    <visual><origin xyz="0 0 0.4"/><geometry><cylinder radius="0.04" length="0.016"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="leg6" type="prismatic">
    <parent link="leg6_barrel"/><child link="leg6_rod"/>
    <axis xyz="0 0 1"/><limit lower="0.0001" upper="2.5" velocity="0.5" effort="100"/>
  </joint>
  <link name="leg6_rod">
    <visual name="telescope"><origin xyz="0 0 -0.5"/><geometry><cylinder radius="0.018" length="1"/></geometry></visual>
  </link>
</robot>
