<?xml version="1.0"?>
<!-- Dietmaier's platform with 40 assemblies, with the geometry tabulated in the IKSPARK paper.
     The legs end on the platform through the ball closures in the JSON file beside this one. -->
<robot name="stewart_dietmaier">
  <material name="dark"><color rgba="0.17 0.19 0.22 1"/></material>
  <material name="steel"><color rgba="0.62 0.65 0.69 1"/></material>
  <link name="base">
    <visual><origin xyz="0.553957 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.025" length="1.10791"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.828504 0.378032 0" rpy="0 1.5708 2.2073"/><geometry><cylinder radius="0.025" length="0.940166"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.274547 0.378032 0" rpy="0 1.5708 -2.19893"/><geometry><cylinder radius="0.025" length="0.934417"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.367538 -0.111967 0.262995" rpy="0 0.970549 -0.29571"/><geometry><cylinder radius="0.025" length="0.93121"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.921496 -0.111967 0.262995" rpy="0 0.690904 -2.60072"/><geometry><cylinder radius="0.025" length="0.682511"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.257094 -0.263031 -0.184209" rpy="0 2.03511 -0.796813"/><geometry><cylinder radius="0.025" length="0.822717"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.811052 -0.263031 -0.184209" rpy="0 2.00559 -2.41655"/><geometry><cylinder radius="0.025" length="0.874635"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.295237 0.047366 -0.102509" rpy="0 1.90107 0.15908"/><geometry><cylinder radius="0.025" length="0.632191"/></geometry><material name="steel"/></visual>
    <visual><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="1.10791 0 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.549094 0.756063 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.735077 -0.223935 0.525991"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.514188 -0.526063 -0.368418"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.590473 0.094733 -0.205018"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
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
    <visual><origin xyz="0.271402 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.028" length="0.542805"/></geometry></visual>
    <visual><origin xyz="0.749862 -0.264458 0" rpy="0 1.5708 -0.906539"/><geometry><cylinder radius="0.028" length="0.671745"/></geometry></visual>
    <visual><origin xyz="0.478459 -0.264458 0" rpy="0 1.5708 2.63666"/><geometry><cylinder radius="0.028" length="1.09336"/></geometry></visual>
    <visual><origin xyz="0.332942 -0.176741 0.701269" rpy="0 0.493211 -0.488018"/><geometry><cylinder radius="0.028" length="1.59231"/></geometry></visual>
    <visual><origin xyz="0.604345 -0.176741 0.701269" rpy="0 0.260793 -1.23573"/><geometry><cylinder radius="0.028" length="1.45162"/></geometry></visual>
    <visual><origin xyz="0.239179 0.579371 0.053836" rpy="0 1.48512 1.17928"/><geometry><cylinder radius="0.028" length="1.25821"/></geometry></visual>
    <visual><origin xyz="0.510582 0.579371 0.053836" rpy="0 1.47828 1.62636"/><geometry><cylinder radius="0.028" length="1.16552"/></geometry></visual>
    <visual><origin xyz="-0.068543 -0.11756 0.176956" rpy="0 0.655564 -2.09866"/><geometry><cylinder radius="0.028" length="0.446463"/></geometry></visual>
    <visual><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.542805 0 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.956919 -0.528915 0"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.665885 -0.353482 1.40254"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.478359 1.15874 0.107672"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="-0.137087 -0.235121 0.353913"/><geometry><sphere radius="0.05"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="leg2_foot" type="spherical">
    <parent link="base"/><child link="leg2_barrel"/>
    <origin xyz="1.107915 0 0"/>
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
    <origin xyz="0.549094 0.756063 0"/>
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
    <origin xyz="0.735077 -0.223935 0.525991"/>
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
    <origin xyz="0.514188 -0.526063 -0.368418"/>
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
    <origin xyz="0.590473 0.094733 -0.205018"/>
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
