<?xml version="1.0"?>
<!-- The Shadow Dexterous Hand (right). Names, origins, axes and limits are the published figures;
     the shapes are our own. -->
<robot name="shadow_hand">
  <material name="dark"><color rgba="0.17 0.19 0.22 1"/></material>
  <material name="steel"><color rgba="0.62 0.65 0.69 1"/></material>
  <link name="world"/>

  <joint name="world_joint" type="fixed">
    <parent link="world"/><child link="forearm"/>
    <origin rpy="0 0 1.57079"/>
  </joint>
  <link name="forearm">
    <visual><origin xyz="0 0 0.006"/><geometry><cylinder radius="0.066" length="0.012"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.071"/><geometry><cylinder radius="0.055" length="0.118"/></geometry><material name="steel"/></visual>
    <visual><origin xyz="0 0 0.135"/><geometry><cylinder radius="0.047" length="0.01"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 -0.0075 0.1725" rpy="0 0.076772 -1.5708"/><geometry><cylinder radius="0.028" length="0.065192"/></geometry><material name="steel"/></visual>
  </link>

  <joint name="WRJ2" type="revolute">
    <parent link="forearm"/><child link="wrist"/>
    <origin xyz="0 -0.01 0.21301"/>
    <axis xyz="0 1 0"/><limit lower="-0.523598775598" upper="0.174532925199" velocity="2" effort="10"/>
  </joint>
  <link name="wrist">
    <visual><origin rpy="0 1.5708 1.5708"/><geometry><cylinder radius="0.018" length="0.048"/></geometry></visual>
    <visual><origin xyz="0 0 0.034" rpy="0 1.5708 0"/><geometry><cylinder radius="0.013" length="0.06"/></geometry></visual>
    <visual><origin xyz="0 0 0.017"/><geometry><box size="0.034 0.026 0.034"/></geometry></visual>
  </link>

  <joint name="WRJ1" type="revolute">
    <parent link="wrist"/><child link="palm"/>
    <origin xyz="0 0 0.034"/>
    <axis xyz="1 0 0"/><limit lower="-0.698131700798" upper="0.488692190558" velocity="2" effort="30"/>
  </joint>
  <link name="palm">
    <visual><origin xyz="0.011 0 0.05"/><geometry><box size="0.066 0.02 0.074"/></geometry></visual>
    <visual><origin xyz="-0.026 0 0.024"/><geometry><box size="0.03 0.02 0.022"/></geometry></visual>
    <visual><origin xyz="0.03 -0.006 0.029"/><geometry><sphere radius="0.015"/></geometry></visual>
  </link>

  <joint name="ee_fixed_joint" type="fixed">
    <parent link="palm"/><child link="ee_link"/>
    <origin rpy="0 0 -1.57079"/>
  </joint>
  <link name="ee_link"/>

  <joint name="palm_to_imu" type="fixed">
    <parent link="palm"/><child link="imu"/>
    <origin xyz="0.01785 0.00765 0.049125" rpy="-1.5707963 3.141592 0"/>
  </joint>
  <link name="imu"/>

  <joint name="FFJ4" type="revolute">
    <parent link="palm"/><child link="ffknuckle"/>
    <origin xyz="0.033 0 0.095"/>
    <axis xyz="0 -1 0"/><limit lower="-0.349065850399" upper="0.349065850399" velocity="2" effort="2"/>
  </joint>
  <link name="ffknuckle">
    <visual><origin rpy="0 1.5708 0"/><geometry><cylinder radius="0.0098" length="0.019"/></geometry></visual>
  </link>

  <joint name="FFJ3" type="revolute">
    <parent link="ffknuckle"/><child link="ffproximal"/>
    <axis xyz="1 0 0"/><limit lower="-0.261799387799" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="ffproximal">
    <visual><origin xyz="0 0 0.0225"/><geometry><cylinder radius="0.0088" length="0.045"/></geometry></visual>
  </link>

  <joint name="FFJ2" type="revolute">
    <parent link="ffproximal"/><child link="ffmiddle"/>
    <origin xyz="0 0 0.045"/>
    <axis xyz="1 0 0"/><limit lower="0" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="ffmiddle">
    <visual><geometry><sphere radius="0.0092"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.0125"/><geometry><cylinder radius="0.0082" length="0.025"/></geometry></visual>
  </link>

  <joint name="FFJ1" type="revolute">
    <parent link="ffmiddle"/><child link="ffdistal"/>
    <origin xyz="0 0 0.025"/>
    <axis xyz="1 0 0"/><limit lower="0" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="ffdistal">
    <visual><geometry><sphere radius="0.0086"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.013"/><geometry><cylinder radius="0.0075" length="0.026"/></geometry></visual>
    <visual><origin xyz="0 0 0.026"/><geometry><sphere radius="0.0075"/></geometry></visual>
  </link>

  <joint name="FFtip" type="fixed">
    <parent link="ffdistal"/><child link="fftip"/>
    <origin xyz="0 0 0.026"/>
  </joint>
  <link name="fftip"/>

  <joint name="MFJ4" type="revolute">
    <parent link="palm"/><child link="mfknuckle"/>
    <origin xyz="0.011 0 0.099"/>
    <axis xyz="0 -1 0"/><limit lower="-0.349065850399" upper="0.349065850399" velocity="2" effort="2"/>
  </joint>
  <link name="mfknuckle">
    <visual><origin rpy="0 1.5708 0"/><geometry><cylinder radius="0.0098" length="0.019"/></geometry></visual>
  </link>

  <joint name="MFJ3" type="revolute">
    <parent link="mfknuckle"/><child link="mfproximal"/>
    <axis xyz="1 0 0"/><limit lower="-0.261799387799" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="mfproximal">
    <visual><origin xyz="0 0 0.0225"/><geometry><cylinder radius="0.0088" length="0.045"/></geometry></visual>
  </link>

  <joint name="MFJ2" type="revolute">
    <parent link="mfproximal"/><child link="mfmiddle"/>
    <origin xyz="0 0 0.045"/>
    <axis xyz="1 0 0"/><limit lower="0" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="mfmiddle">
    <visual><geometry><sphere radius="0.0092"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.0125"/><geometry><cylinder radius="0.0082" length="0.025"/></geometry></visual>
  </link>

  <joint name="MFJ1" type="revolute">
    <parent link="mfmiddle"/><child link="mfdistal"/>
    <origin xyz="0 0 0.025"/>
    <axis xyz="1 0 0"/><limit lower="0" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="mfdistal">
    <visual><geometry><sphere radius="0.0086"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.013"/><geometry><cylinder radius="0.0075" length="0.026"/></geometry></visual>
    <visual><origin xyz="0 0 0.026"/><geometry><sphere radius="0.0075"/></geometry></visual>
  </link>

  <joint name="MFtip" type="fixed">
    <parent link="mfdistal"/><child link="mftip"/>
    <origin xyz="0 0 0.026"/>
  </joint>
  <link name="mftip"/>

  <joint name="RFJ4" type="revolute">
    <parent link="palm"/><child link="rfknuckle"/>
    <origin xyz="-0.011 0 0.095"/>
    <axis xyz="0 1 0"/><limit lower="-0.349065850399" upper="0.349065850399" velocity="2" effort="2"/>
  </joint>
  <link name="rfknuckle">
    <visual><origin rpy="0 1.5708 0"/><geometry><cylinder radius="0.0098" length="0.019"/></geometry></visual>
  </link>

  <joint name="RFJ3" type="revolute">
    <parent link="rfknuckle"/><child link="rfproximal"/>
    <axis xyz="1 0 0"/><limit lower="-0.261799387799" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="rfproximal">
    <visual><origin xyz="0 0 0.0225"/><geometry><cylinder radius="0.0088" length="0.045"/></geometry></visual>
  </link>

  <joint name="RFJ2" type="revolute">
    <parent link="rfproximal"/><child link="rfmiddle"/>
    <origin xyz="0 0 0.045"/>
    <axis xyz="1 0 0"/><limit lower="0" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="rfmiddle">
    <visual><geometry><sphere radius="0.0092"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.0125"/><geometry><cylinder radius="0.0082" length="0.025"/></geometry></visual>
  </link>

  <joint name="RFJ1" type="revolute">
    <parent link="rfmiddle"/><child link="rfdistal"/>
    <origin xyz="0 0 0.025"/>
    <axis xyz="1 0 0"/><limit lower="0" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="rfdistal">
    <visual><geometry><sphere radius="0.0086"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.013"/><geometry><cylinder radius="0.0075" length="0.026"/></geometry></visual>
    <visual><origin xyz="0 0 0.026"/><geometry><sphere radius="0.0075"/></geometry></visual>
  </link>

  <joint name="RFtip" type="fixed">
    <parent link="rfdistal"/><child link="rftip"/>
    <origin xyz="0 0 0.026"/>
  </joint>
  <link name="rftip"/>

  <joint name="LFJ5" type="revolute">
    <parent link="palm"/><child link="lfmetacarpal"/>
    <origin xyz="-0.033 0 0.02071" rpy="0 -0.9599 0"/>
    <axis xyz="1 0 0"/><limit lower="0" upper="0.785398163397" velocity="2" effort="2"/>
  </joint>
  <link name="lfmetacarpal">
    <visual><origin xyz="0.03 0 0.0208" rpy="0 0.952652 0"/><geometry><cylinder radius="0.0102" length="0.044174"/></geometry></visual>
  </link>

  <joint name="LFJ4" type="revolute">
    <parent link="lfmetacarpal"/><child link="lfknuckle"/>
    <origin xyz="0.05397275 0 0.03779463" rpy="0 0.9599 0"/>
    <axis xyz="0 1 0"/><limit lower="-0.349065850399" upper="0.349065850399" velocity="2" effort="2"/>
  </joint>
  <link name="lfknuckle">
    <visual><origin rpy="0 1.5708 0"/><geometry><cylinder radius="0.0098" length="0.019"/></geometry></visual>
  </link>

  <joint name="LFJ3" type="revolute">
    <parent link="lfknuckle"/><child link="lfproximal"/>
    <axis xyz="1 0 0"/><limit lower="-0.261799387799" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="lfproximal">
    <visual><origin xyz="0 0 0.0225"/><geometry><cylinder radius="0.0088" length="0.045"/></geometry></visual>
  </link>

  <joint name="LFJ2" type="revolute">
    <parent link="lfproximal"/><child link="lfmiddle"/>
    <origin xyz="0 0 0.045"/>
    <axis xyz="1 0 0"/><limit lower="0" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="lfmiddle">
    <visual><geometry><sphere radius="0.0092"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.0125"/><geometry><cylinder radius="0.0082" length="0.025"/></geometry></visual>
  </link>

  <joint name="LFJ1" type="revolute">
    <parent link="lfmiddle"/><child link="lfdistal"/>
    <origin xyz="0 0 0.025"/>
    <axis xyz="1 0 0"/><limit lower="0" upper="1.57079632679" velocity="2" effort="2"/>
  </joint>
  <link name="lfdistal">
    <visual><geometry><sphere radius="0.0086"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.013"/><geometry><cylinder radius="0.0075" length="0.026"/></geometry></visual>
    <visual><origin xyz="0 0 0.026"/><geometry><sphere radius="0.0075"/></geometry></visual>
  </link>

  <joint name="LFtip" type="fixed">
    <parent link="lfdistal"/><child link="lftip"/>
    <origin xyz="0 0 0.026"/>
  </joint>
  <link name="lftip"/>

  <joint name="THJ5" type="revolute">
    <parent link="palm"/><child link="thbase"/>
    <origin xyz="0.034 -0.00858 0.029" rpy="-0.785398163397 0 -1.57079632679"/>
    <axis xyz="0 0 -1"/><limit lower="-1.0471975512" upper="1.0471975512" velocity="4" effort="5"/>
  </joint>
  <link name="thbase">
    <visual><geometry><sphere radius="0.0135"/></geometry></visual>
  </link>

  <joint name="THJ4" type="revolute">
    <parent link="thbase"/><child link="thproximal"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="1.2217304764" velocity="4" effort="3"/>
  </joint>
  <link name="thproximal">
    <visual><origin xyz="0 0 0.019"/><geometry><cylinder radius="0.0115" length="0.038"/></geometry></visual>
  </link>

  <joint name="THJ3" type="revolute">
    <parent link="thproximal"/><child link="thhub"/>
    <origin xyz="0 0 0.038"/>
    <axis xyz="0 1 0"/><limit lower="-0.209439510239" upper="0.209439510239" velocity="4" effort="2"/>
  </joint>
  <link name="thhub">
    <visual><geometry><sphere radius="0.0118"/></geometry></visual>
  </link>

  <joint name="THJ2" type="revolute">
    <parent link="thhub"/><child link="thmiddle"/>
    <axis xyz="1 0 0"/><limit lower="-0.698131700798" upper="0.698131700798" velocity="2" effort="2"/>
  </joint>
  <link name="thmiddle">
    <visual><origin xyz="0 0 0.016"/><geometry><cylinder radius="0.0105" length="0.032"/></geometry></visual>
  </link>

  <joint name="THJ1" type="revolute">
    <parent link="thmiddle"/><child link="thdistal"/>
    <origin xyz="0 0 0.032"/>
    <axis xyz="1 0 0"/><limit lower="-0.261799387799" upper="1.57079632679" velocity="4" effort="1"/>
  </joint>
  <link name="thdistal">
    <visual><geometry><sphere radius="0.0108"/></geometry><material name="dark"/></visual>
    <visual><origin xyz="0 0 0.01375"/><geometry><cylinder radius="0.009" length="0.0275"/></geometry></visual>
    <visual><origin xyz="0 0 0.0275"/><geometry><sphere radius="0.009"/></geometry></visual>
  </link>

  <joint name="THtip" type="fixed">
    <parent link="thdistal"/><child link="thtip"/>
    <origin xyz="0 0 0.0275"/>
  </joint>
  <link name="thtip"/>
</robot>
