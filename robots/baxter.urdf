<?xml version="1.0"?>
<!-- Rethink Robotics' Baxter. Names, origins, axes and limits are the maker's published figures;
     the shapes are our own. -->
<robot name="baxter">
  <material name="dark"><color rgba="0.17 0.19 0.22 1"/></material>
  <material name="steel"><color rgba="0.62 0.65 0.69 1"/></material>
  <link name="base"/>

  <joint name="collision_head_1" type="fixed">
    <parent link="base"/><child link="collision_head_link_1"/>
    <origin xyz="0.11 0 0.75"/>
  </joint>
  <link name="collision_head_link_1"/>

  <joint name="collision_head_2" type="fixed">
    <parent link="base"/><child link="collision_head_link_2"/>
    <origin xyz="0.11 0 0.75"/>
  </joint>
  <link name="collision_head_link_2"/>

  <joint name="torso_t0" type="fixed">
    <parent link="base"/><child link="torso"/>
  </joint>
  <link name="torso">
    <visual><origin xyz="0 0 0.025"/><geometry><cylinder radius="0.15" length="0.15"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.33"/><geometry><box size="0.24 0.28 0.46"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.122 0 0.38"/><geometry><box size="0.01 0.18 0.26"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.06 0 0.618"/><geometry><cylinder radius="0.06" length="0.136"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.03 0 0.075" rpy="0 1.5708 1.5708"/><geometry><cylinder radius="0.06" length="0.5"/></geometry><material name="steel"/></visual>
  </link>

  <joint name="left_torso_itb_fixed" type="fixed">
    <parent link="torso"/><child link="left_torso_itb"/>
    <origin xyz="-0.08897 0.15593 0.389125" rpy="-1.57079632679 3.1415 0"/>
  </joint>
  <link name="left_torso_itb"/>

  <joint name="right_torso_itb_fixed" type="fixed">
    <parent link="torso"/><child link="right_torso_itb"/>
    <origin xyz="-0.08897 -0.15593 0.389125" rpy="1.57079632679 0 0"/>
  </joint>
  <link name="right_torso_itb"/>

  <joint name="pedestal_fixed" type="fixed">
    <parent link="torso"/><child link="pedestal"/>
  </joint>
  <link name="pedestal">
    <visual><origin xyz="0 0 -0.3"/><geometry><cylinder radius="0.09" length="0.5"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0 0 -0.575"/><geometry><cylinder radius="0.36" length="0.05"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="head_pan" type="revolute">
    <parent link="torso"/><child link="head"/>
    <origin xyz="0.06 0 0.686"/>
    <axis xyz="0 0 1"/><limit lower="-1.57079632679" upper="1.57079632679" velocity="10000" effort="50000"/>
  </joint>
  <link name="head">
    <visual><origin xyz="0 0 0.035"/><geometry><cylinder radius="0.07" length="0.13"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.1 0 0.02" rpy="0 0.18 0"/><geometry><box size="0.03 0.28 0.19"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0.117 0 0.017" rpy="0 0.18 0"/><geometry><box size="0.004 0.25 0.16"/></geometry><material name="dark"/></visual>
  </link>

  <joint name="dummy" type="fixed">
    <parent link="head"/><child link="dummyhead1"/>
  </joint>
  <link name="dummyhead1"/>

  <joint name="head_nod" type="fixed">
    <parent link="head"/><child link="screen"/>
    <origin xyz="0.1227 0 0" rpy="1.75057 0 1.57079632679"/>
  </joint>
  <link name="screen"/>

  <joint name="display_joint" type="fixed">
    <parent link="screen"/><child link="display"/>
    <origin xyz="0 -0.016 0"/>
  </joint>
  <link name="display"/>

  <joint name="head_camera" type="fixed">
    <parent link="head"/><child link="head_camera"/>
    <origin xyz="0.12839 0 0.06368" rpy="1.75057 0 1.57079632679"/>
  </joint>
  <link name="head_camera"/>

  <joint name="sonar_s0" type="fixed">
    <parent link="torso"/><child link="sonar_ring"/>
    <origin xyz="0.0947 0 0.817"/>
  </joint>
  <link name="sonar_ring"/>

  <joint name="right_torso_arm_mount" type="fixed">
    <parent link="torso"/><child link="right_arm_mount"/>
    <origin xyz="0.024645 -0.219645 0.118588" rpy="0 0 -0.7854"/>
  </joint>
  <link name="right_arm_mount">
    <visual><origin xyz="0.0557 0 -0.0445"/><geometry><cylinder radius="0.085" length="0.111"/></geometry><material name="steel"/></visual>
  </link>

  <joint name="right_s0" type="revolute">
    <parent link="right_arm_mount"/><child link="right_upper_shoulder"/>
    <origin xyz="0.055695 0 0.011038"/>
    <axis xyz="0 0 1"/><limit lower="-1.70167993878" upper="1.70167993878" velocity="1.5" effort="50"/>
  </joint>
  <link name="right_upper_shoulder">
    <visual><geometry><cylinder radius="0.082" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.1"/><geometry><cylinder radius="0.075" length="0.2"/></geometry></visual>
    <visual><origin xyz="0 0 0.2"/><geometry><sphere radius="0.075"/></geometry></visual>
    <visual><origin xyz="0.0345 0 0.235" rpy="0 0.778204 0"/><geometry><cylinder radius="0.066" length="0.09829"/></geometry></visual>
  </link>

  <joint name="right_s1" type="revolute">
    <parent link="right_upper_shoulder"/><child link="right_lower_shoulder"/>
    <origin xyz="0.069 0 0.27035" rpy="-1.57079632679 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-2.147" upper="1.047" velocity="1.5" effort="100"/>
  </joint>
  <link name="right_lower_shoulder">
    <visual><geometry><cylinder radius="0.07" length="0.14"/></geometry></visual>
    <visual><geometry><cylinder radius="0.04" length="0.156"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.051 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.06" length="0.102"/></geometry></visual>
  </link>

  <joint name="right_e0" type="revolute">
    <parent link="right_lower_shoulder"/><child link="right_upper_elbow"/>
    <origin xyz="0.102 0 0" rpy="1.57079632679 0 1.57079632679"/>
    <axis xyz="0 0 1"/><limit lower="-3.05417993878" upper="3.05417993878" velocity="1.5" effort="50"/>
  </joint>
  <link name="right_upper_elbow">
    <visual><geometry><cylinder radius="0.064" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.1"/><geometry><cylinder radius="0.058" length="0.2"/></geometry></visual>
    <visual><origin xyz="0.0345 0 0.231" rpy="0 0.838783 0"/><geometry><cylinder radius="0.058" length="0.092763"/></geometry></visual>
    <visual><origin xyz="0 0 0.2"/><geometry><sphere radius="0.058"/></geometry></visual>
  </link>

  <joint name="right_e1" type="revolute">
    <parent link="right_upper_elbow"/><child link="right_lower_elbow"/>
    <origin xyz="0.069 0 0.26242" rpy="-1.57079632679 -1.57079632679 0"/>
    <axis xyz="0 0 1"/><limit lower="-0.05" upper="2.618" velocity="1.5" effort="50"/>
  </joint>
  <link name="right_lower_elbow">
    <visual><geometry><cylinder radius="0.06" length="0.124"/></geometry></visual>
    <visual><geometry><cylinder radius="0.034" length="0.14"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.0518 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.052" length="0.1036"/></geometry></visual>
  </link>

  <joint name="right_w0" type="revolute">
    <parent link="right_lower_elbow"/><child link="right_upper_forearm"/>
    <origin xyz="0.10359 0 0" rpy="1.57079632679 0 1.57079632679"/>
    <axis xyz="0 0 1"/><limit lower="-3.059" upper="3.059" velocity="4" effort="15"/>
  </joint>
  <link name="right_upper_forearm">
    <visual><geometry><cylinder radius="0.056" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.05"/><geometry><cylinder radius="0.051" length="0.1"/></geometry></visual>
    <visual><origin xyz="0.005 0 0.135" rpy="0 0.03702 0"/><geometry><cylinder radius="0.043" length="0.270185"/></geometry></visual>
  </link>

  <joint name="right_w0_to_itb_fixed" type="fixed">
    <parent link="right_upper_forearm"/><child link="right_arm_itb"/>
    <origin xyz="-0.0565 0 0.12" rpy="-1.57079632679 0 1.57079632679"/>
  </joint>
  <link name="right_arm_itb"/>

  <joint name="right_w1" type="revolute">
    <parent link="right_upper_forearm"/><child link="right_lower_forearm"/>
    <origin xyz="0.01 0 0.2707" rpy="-1.57079632679 -1.57079632679 0"/>
    <axis xyz="0 0 1"/><limit lower="-1.57079632679" upper="2.094" velocity="4" effort="15"/>
  </joint>
  <link name="right_lower_forearm">
    <visual><geometry><cylinder radius="0.05" length="0.1"/></geometry></visual>
    <visual><geometry><cylinder radius="0.028" length="0.114"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.058 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.042" length="0.116"/></geometry></visual>
  </link>

  <joint name="right_w2" type="revolute">
    <parent link="right_lower_forearm"/><child link="right_wrist"/>
    <origin xyz="0.115975 0 0" rpy="1.57079632679 0 1.57079632679"/>
    <axis xyz="0 0 1"/><limit lower="-3.059" upper="3.059" velocity="4" effort="15"/>
  </joint>
  <link name="right_wrist">
    <visual><geometry><cylinder radius="0.045" length="0.012"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.05675"/><geometry><cylinder radius="0.038" length="0.1135"/></geometry></visual>
  </link>

  <joint name="right_hand" type="fixed">
    <parent link="right_wrist"/><child link="right_hand"/>
    <origin xyz="0 0 0.11355"/>
  </joint>
  <link name="right_hand">
    <visual><origin xyz="0 0 0.006"/><geometry><cylinder radius="0.03" length="0.012"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.0185"/><geometry><cylinder radius="0.048" length="0.013"/></geometry><material name="steel"/></visual>
  </link>

  <joint name="right_hand_camera" type="fixed">
    <parent link="right_hand"/><child link="right_hand_camera"/>
    <origin xyz="0.03825 0.012 0.015355" rpy="0 0 -1.57079633"/>
  </joint>
  <link name="right_hand_camera"/>

  <joint name="right_hand_camera_axis" type="fixed">
    <parent link="right_hand"/><child link="right_hand_camera_axis"/>
    <origin xyz="0.03825 0.012 0.015355"/>
  </joint>
  <link name="right_hand_camera_axis"/>

  <joint name="right_hand_range" type="fixed">
    <parent link="right_hand"/><child link="right_hand_range"/>
    <origin xyz="0.032 -0.020245 0.0288" rpy="0 -1.57079632679 -1.57079632679"/>
  </joint>
  <link name="right_hand_range"/>

  <joint name="right_hand_accelerometer" type="fixed">
    <parent link="right_hand"/><child link="right_hand_accelerometer"/>
    <origin xyz="0.00198 0.000133 -0.0146"/>
  </joint>
  <link name="right_hand_accelerometer"/>

  <joint name="right_gripper_base" type="fixed">
    <parent link="right_hand"/><child link="right_gripper_base"/>
  </joint>
  <link name="right_gripper_base"/>

  <joint name="right_endpoint" type="fixed">
    <parent link="right_gripper_base"/><child link="right_gripper"/>
    <origin xyz="0 0 0.025"/>
  </joint>
  <link name="right_gripper"/>

  <joint name="right_w0_fixed" type="fixed">
    <parent link="right_lower_elbow"/><child link="right_upper_forearm_visual"/>
    <origin xyz="0.088 0 0" rpy="1.57079632679 0 1.57079632679"/>
  </joint>
  <link name="right_upper_forearm_visual"/>

  <joint name="right_e0_fixed" type="fixed">
    <parent link="right_lower_shoulder"/><child link="right_upper_elbow_visual"/>
    <origin xyz="0.107 0 0" rpy="1.57079632679 0 1.57079632679"/>
  </joint>
  <link name="right_upper_elbow_visual"/>

  <joint name="left_torso_arm_mount" type="fixed">
    <parent link="torso"/><child link="left_arm_mount"/>
    <origin xyz="0.024645 0.219645 0.118588" rpy="0 0 0.7854"/>
  </joint>
  <link name="left_arm_mount">
    <visual><origin xyz="0.0557 0 -0.0445"/><geometry><cylinder radius="0.085" length="0.111"/></geometry><material name="steel"/></visual>
  </link>

  <joint name="left_s0" type="revolute">
    <parent link="left_arm_mount"/><child link="left_upper_shoulder"/>
    <origin xyz="0.055695 0 0.011038"/>
    <axis xyz="0 0 1"/><limit lower="-1.70167993878" upper="1.70167993878" velocity="1.5" effort="50"/>
  </joint>
  <link name="left_upper_shoulder">
    <visual><geometry><cylinder radius="0.082" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.1"/><geometry><cylinder radius="0.075" length="0.2"/></geometry></visual>
    <visual><origin xyz="0 0 0.2"/><geometry><sphere radius="0.075"/></geometry></visual>
    <visual><origin xyz="0.0345 0 0.235" rpy="0 0.778204 0"/><geometry><cylinder radius="0.066" length="0.09829"/></geometry></visual>
  </link>

  <joint name="left_s1" type="revolute">
    <parent link="left_upper_shoulder"/><child link="left_lower_shoulder"/>
    <origin xyz="0.069 0 0.27035" rpy="-1.57079632679 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-2.147" upper="1.047" velocity="1.5" effort="100"/>
  </joint>
  <link name="left_lower_shoulder">
    <visual><geometry><cylinder radius="0.07" length="0.14"/></geometry></visual>
    <visual><geometry><cylinder radius="0.04" length="0.156"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.051 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.06" length="0.102"/></geometry></visual>
  </link>

  <joint name="left_e0" type="revolute">
    <parent link="left_lower_shoulder"/><child link="left_upper_elbow"/>
    <origin xyz="0.102 0 0" rpy="1.57079632679 0 1.57079632679"/>
    <axis xyz="0 0 1"/><limit lower="-3.05417993878" upper="3.05417993878" velocity="1.5" effort="50"/>
  </joint>
  <link name="left_upper_elbow">
    <visual><geometry><cylinder radius="0.064" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.1"/><geometry><cylinder radius="0.058" length="0.2"/></geometry></visual>
    <visual><origin xyz="0.0345 0 0.231" rpy="0 0.838783 0"/><geometry><cylinder radius="0.058" length="0.092763"/></geometry></visual>
    <visual><origin xyz="0 0 0.2"/><geometry><sphere radius="0.058"/></geometry></visual>
  </link>

  <joint name="left_e1" type="revolute">
    <parent link="left_upper_elbow"/><child link="left_lower_elbow"/>
    <origin xyz="0.069 0 0.26242" rpy="-1.57079632679 -1.57079632679 0"/>
    <axis xyz="0 0 1"/><limit lower="-0.05" upper="2.618" velocity="1.5" effort="50"/>
  </joint>
  <link name="left_lower_elbow">
    <visual><geometry><cylinder radius="0.06" length="0.124"/></geometry></visual>
    <visual><geometry><cylinder radius="0.034" length="0.14"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.0518 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.052" length="0.1036"/></geometry></visual>
  </link>

  <joint name="left_w0" type="revolute">
    <parent link="left_lower_elbow"/><child link="left_upper_forearm"/>
    <origin xyz="0.10359 0 0" rpy="1.57079632679 0 1.57079632679"/>
    <axis xyz="0 0 1"/><limit lower="-3.059" upper="3.059" velocity="4" effort="15"/>
  </joint>
  <link name="left_upper_forearm">
    <visual><geometry><cylinder radius="0.056" length="0.016"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.05"/><geometry><cylinder radius="0.051" length="0.1"/></geometry></visual>
    <visual><origin xyz="0.005 0 0.135" rpy="0 0.03702 0"/><geometry><cylinder radius="0.043" length="0.270185"/></geometry></visual>
  </link>

  <joint name="left_w0_to_itb_fixed" type="fixed">
    <parent link="left_upper_forearm"/><child link="left_arm_itb"/>
    <origin xyz="-0.0565 0 0.12" rpy="-1.57079632679 0 1.57079632679"/>
  </joint>
  <link name="left_arm_itb"/>

  <joint name="left_w1" type="revolute">
    <parent link="left_upper_forearm"/><child link="left_lower_forearm"/>
    <origin xyz="0.01 0 0.2707" rpy="-1.57079632679 -1.57079632679 0"/>
    <axis xyz="0 0 1"/><limit lower="-1.57079632679" upper="2.094" velocity="4" effort="15"/>
  </joint>
  <link name="left_lower_forearm">
    <visual><geometry><cylinder radius="0.05" length="0.1"/></geometry></visual>
    <visual><geometry><cylinder radius="0.028" length="0.114"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0.058 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.042" length="0.116"/></geometry></visual>
  </link>

  <joint name="left_w2" type="revolute">
    <parent link="left_lower_forearm"/><child link="left_wrist"/>
    <origin xyz="0.115975 0 0" rpy="1.57079632679 0 1.57079632679"/>
    <axis xyz="0 0 1"/><limit lower="-3.059" upper="3.059" velocity="4" effort="15"/>
  </joint>
  <link name="left_wrist">
    <visual><geometry><cylinder radius="0.045" length="0.012"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.05675"/><geometry><cylinder radius="0.038" length="0.1135"/></geometry></visual>
  </link>

  <joint name="left_hand" type="fixed">
    <parent link="left_wrist"/><child link="left_hand"/>
    <origin xyz="0 0 0.11355"/>
  </joint>
  <link name="left_hand">
    <visual><origin xyz="0 0 0.006"/><geometry><cylinder radius="0.03" length="0.012"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.0185"/><geometry><cylinder radius="0.048" length="0.013"/></geometry><material name="steel"/></visual>
  </link>

  <joint name="left_hand_camera" type="fixed">
    <parent link="left_hand"/><child link="left_hand_camera"/>
    <origin xyz="0.03825 0.012 0.015355" rpy="0 0 -1.57079633"/>
  </joint>
  <link name="left_hand_camera"/>

  <joint name="left_hand_camera_axis" type="fixed">
    <parent link="left_hand"/><child link="left_hand_camera_axis"/>
    <origin xyz="0.03825 0.012 0.015355"/>
  </joint>
  <link name="left_hand_camera_axis"/>

  <joint name="left_hand_range" type="fixed">
    <parent link="left_hand"/><child link="left_hand_range"/>
    <origin xyz="0.032 -0.020245 0.0288" rpy="0 -1.57079632679 -1.57079632679"/>
  </joint>
  <link name="left_hand_range"/>

  <joint name="left_hand_accelerometer" type="fixed">
    <parent link="left_hand"/><child link="left_hand_accelerometer"/>
    <origin xyz="0.00198 0.000133 -0.0146"/>
  </joint>
  <link name="left_hand_accelerometer"/>

  <joint name="left_gripper_base" type="fixed">
    <parent link="left_hand"/><child link="left_gripper_base"/>
  </joint>
  <link name="left_gripper_base"/>

  <joint name="left_endpoint" type="fixed">
    <parent link="left_gripper_base"/><child link="left_gripper"/>
    <origin xyz="0 0 0.025"/>
  </joint>
  <link name="left_gripper"/>

  <joint name="left_w0_fixed" type="fixed">
    <parent link="left_lower_elbow"/><child link="left_upper_forearm_visual"/>
    <origin xyz="0.088 0 0" rpy="1.57079632679 0 1.57079632679"/>
  </joint>
  <link name="left_upper_forearm_visual"/>

  <joint name="left_e0_fixed" type="fixed">
    <parent link="left_lower_shoulder"/><child link="left_upper_elbow_visual"/>
    <origin xyz="0.107 0 0" rpy="1.57079632679 0 1.57079632679"/>
  </joint>
  <link name="left_upper_elbow_visual"/>
</robot>
