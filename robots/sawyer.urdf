<?xml version="1.0"?>
<!-- Rethink Robotics' Sawyer. Names, origins, axes and limits are the maker's published figures;
     the shapes are our own. -->
<robot name="sawyer">
  <material name="dark"><color rgba="0.17 0.19 0.22 1"/></material>
  <material name="steel"><color rgba="0.62 0.65 0.69 1"/></material>
  <link name="base"/>

  <joint name="controller_box_fixed" type="fixed">
    <parent link="base"/><child link="controller_box"/>
  </joint>
  <link name="controller_box"/>

  <joint name="pedestal_feet_fixed" type="fixed">
    <parent link="base"/><child link="pedestal_feet"/>
  </joint>
  <link name="pedestal_feet"/>

  <joint name="pedestal_fixed" type="fixed">
    <parent link="base"/><child link="pedestal"/>
  </joint>
  <link name="pedestal"/>

  <joint name="right_arm_mount" type="fixed">
    <parent link="base"/><child link="right_arm_base_link"/>
  </joint>
  <link name="right_arm_base_link">
    <visual><origin xyz="0 0 0.009"/><geometry><cylinder radius="0.125" length="0.018"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.049"/><geometry><cylinder radius="0.078" length="0.062"/></geometry><material name="steel"/></visual>
  </link>

  <joint name="right_j0" type="revolute">
    <parent link="right_arm_base_link"/><child link="right_l0"/>
    <origin xyz="0 0 0.08"/>
    <axis xyz="0 0 1"/><limit lower="-3.0503" upper="3.0503" velocity="1.74" effort="80"/>
  </joint>
  <link name="right_l0">
    <visual><geometry><cylinder radius="0.079" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.1425"/><geometry><cylinder radius="0.072" length="0.285"/></geometry></visual>
    <visual><origin xyz="0.075 -0.005 0.237"/><geometry><sphere radius="0.066"/></geometry></visual>
    <visual><origin xyz="0.081 0.0225 0.237" rpy="0 1.5708 1.5708"/><geometry><cylinder radius="0.064" length="0.055"/></geometry></visual>
    <visual><origin xyz="0.0375 -0.005 0.237" rpy="0 1.5708 0"/><geometry><cylinder radius="0.062" length="0.075"/></geometry></visual>
  </link>

  <joint name="head_pan" type="revolute">
    <parent link="right_l0"/><child link="head"/>
    <origin xyz="0 0 0.2965"/>
    <axis xyz="0 0 1"/><limit lower="-5.0952" upper="0.9064" velocity="1.8" effort="8"/>
  </joint>
  <link name="head">
    <visual><origin xyz="0 0 -0.001"/><geometry><cylinder radius="0.06" length="0.022"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.05"/><geometry><cylinder radius="0.022" length="0.1"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.018 0 0.125"/><geometry><box size="0.022 0.2 0.135"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.03 0 0.125"/><geometry><box size="0.004 0.18 0.115"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="display_joint" type="fixed">
    <parent link="head"/><child link="screen"/>
    <origin xyz="0.03 0 0.105" rpy="1.57079632679 0 1.57079632679"/>
  </joint>
  <link name="screen"/>

  <joint name="head_camera" type="fixed">
    <parent link="head"/><child link="head_camera"/>
    <origin xyz="0.0228027 0 0.216572" rpy="-2.1293 0 -1.57079632679"/>
  </joint>
  <link name="head_camera"/>

  <joint name="right_torso_itb" type="fixed">
    <parent link="right_l0"/><child link="right_torso_itb"/>
    <origin xyz="-0.055 0 0.22" rpy="0 -1.57079632679 0"/>
  </joint>
  <link name="right_torso_itb"/>

  <joint name="right_j1" type="revolute">
    <parent link="right_l0"/><child link="right_l1"/>
    <origin xyz="0.081 0.05 0.237" rpy="-1.57079632679 1.57079632679 0"/>
    <axis xyz="0 0 1"/><limit lower="-3.8095" upper="2.2736" velocity="1.328" effort="80"/>
  </joint>
  <link name="right_l1">
    <visual><geometry><cylinder radius="0.067" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.07125"/><geometry><cylinder radius="0.062" length="0.1425"/></geometry></visual>
    <visual><origin xyz="0 -0.07 0.1425" rpy="0 1.5708 -1.5708"/><geometry><cylinder radius="0.062" length="0.14"/></geometry></visual>
    <visual><origin xyz="0 0 0.1425"/><geometry><sphere radius="0.062"/></geometry></visual>
  </link>

  <joint name="right_j2" type="revolute">
    <parent link="right_l1"/><child link="right_l2"/>
    <origin xyz="0 -0.14 0.1425" rpy="1.57079632679 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-3.0426" upper="3.0426" velocity="1.957" effort="40"/>
  </joint>
  <link name="right_l2">
    <visual><geometry><cylinder radius="0.064" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.035"/><geometry><cylinder radius="0.058" length="0.07"/></geometry></visual>
    <visual><origin xyz="0 0 0.13"/><geometry><cylinder radius="0.052" length="0.26"/></geometry></visual>
    <visual><origin xyz="0 0 0.26"/><geometry><sphere radius="0.056"/></geometry></visual>
    <visual><origin xyz="0 -0.021 0.26" rpy="0 1.5708 -1.5708"/><geometry><cylinder radius="0.054" length="0.042"/></geometry></visual>
  </link>

  <joint name="right_j3" type="revolute">
    <parent link="right_l2"/><child link="right_l3"/>
    <origin xyz="0 -0.042 0.26" rpy="-1.57079632679 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-3.0439" upper="3.0439" velocity="1.957" effort="40"/>
  </joint>
  <link name="right_l3">
    <visual><geometry><cylinder radius="0.057" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 -0.06325"/><geometry><cylinder radius="0.052" length="0.1265"/></geometry></visual>
    <visual><origin xyz="0 -0.0625 -0.1265" rpy="0 1.5708 -1.5708"/><geometry><cylinder radius="0.052" length="0.125"/></geometry></visual>
    <visual><origin xyz="0 0 -0.1265"/><geometry><sphere radius="0.052"/></geometry></visual>
  </link>

  <joint name="right_j4" type="revolute">
    <parent link="right_l3"/><child link="right_l4"/>
    <origin xyz="0 -0.125 -0.1265" rpy="1.57079632679 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-2.9761" upper="2.9761" velocity="3.485" effort="9"/>
  </joint>
  <link name="right_l4">
    <visual><geometry><cylinder radius="0.054" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.03"/><geometry><cylinder radius="0.048" length="0.06"/></geometry></visual>
    <visual><origin xyz="0 0 0.1375"/><geometry><cylinder radius="0.042" length="0.275"/></geometry></visual>
    <visual><origin xyz="0 0 0.275"/><geometry><sphere radius="0.047"/></geometry></visual>
    <visual><origin xyz="0 0.0155 0.275" rpy="0 1.5708 1.5708"/><geometry><cylinder radius="0.045" length="0.031"/></geometry></visual>
  </link>

  <joint name="right_arm_itb" type="fixed">
    <parent link="right_l4"/><child link="right_arm_itb"/>
    <origin xyz="-0.055 0 0.075" rpy="0 -1.57079632679 0"/>
  </joint>
  <link name="right_arm_itb"/>

  <joint name="right_j5" type="revolute">
    <parent link="right_l4"/><child link="right_l5"/>
    <origin xyz="0 0.031 0.275" rpy="-1.57079632679 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-2.9761" upper="2.9761" velocity="3.485" effort="9"/>
  </joint>
  <link name="right_l5">
    <visual><geometry><cylinder radius="0.048" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.05265"/><geometry><cylinder radius="0.043" length="0.1053"/></geometry></visual>
    <visual><origin xyz="0 -0.055 0.1053" rpy="0 1.5708 -1.5708"/><geometry><cylinder radius="0.043" length="0.11"/></geometry></visual>
    <visual><origin xyz="0 0 0.1053"/><geometry><sphere radius="0.043"/></geometry></visual>
  </link>

  <joint name="right_hand_camera" type="fixed">
    <parent link="right_l5"/><child link="right_hand_camera"/>
    <origin xyz="0.039552 -0.033 0.0695" rpy="0 1.57079632679 0"/>
  </joint>
  <link name="right_hand_camera"/>

  <joint name="right_wrist" type="fixed">
    <parent link="right_l5"/><child link="right_wrist"/>
    <origin xyz="0 0 0.10541" rpy="1.57079632679 0 0"/>
  </joint>
  <link name="right_wrist"/>

  <joint name="right_j6" type="revolute">
    <parent link="right_l5"/><child link="right_l6"/>
    <origin xyz="0 -0.11 0.1053" rpy="-1.57079632679 -0.17453 3.1416"/>
    <axis xyz="0 0 1"/><limit lower="-4.7124" upper="4.7124" velocity="4.545" effort="9"/>
  </joint>
  <link name="right_l6">
    <visual><geometry><cylinder radius="0.045" length="0.01"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.01225"/><geometry><cylinder radius="0.04" length="0.0245"/></geometry></visual>
  </link>

  <joint name="right_hand" type="fixed">
    <parent link="right_l6"/><child link="right_hand"/>
    <origin xyz="0 0 0.0245" rpy="0 0 1.570796"/>
  </joint>
  <link name="right_hand">
    <visual><origin xyz="0 0 0.011"/><geometry><box size="0.04 0.077 0.022"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0.026 0.0495"/><geometry><box size="0.018 0.008 0.055"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0 -0.026 0.0495"/><geometry><box size="0.018 0.008 0.055"/></geometry><material name="steel"/></visual>
  </link>

  <joint name="right_j4_2" type="fixed">
    <parent link="right_l4"/><child link="right_l4_2"/>
  </joint>
  <link name="right_l4_2"/>

  <joint name="right_j2_2" type="fixed">
    <parent link="right_l2"/><child link="right_l2_2"/>
  </joint>
  <link name="right_l2_2"/>

  <joint name="right_j1_2" type="fixed">
    <parent link="right_l1"/><child link="right_l1_2"/>
  </joint>
  <link name="right_l1_2"/>

  <joint name="torso_t0" type="fixed">
    <parent link="base"/><child link="torso"/>
  </joint>
  <link name="torso"/>
</robot>
