<?xml version="1.0"?>
<robot name="arm">
  <link name="base"/>
  <link name="upper"><visual><geometry><box size="0.1 0.1 0.1"/></geometry></visual></link>
  <link name="tip"/>
  <joint name="shoulder" type="revolute">
    <parent link="base"/><child link="upper"/>
    <origin xyz="0 0 0.1"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1" upper="2" velocity="0.5" effort="1"/>
  </joint>
  <joint name="reach" type="prismatic">
    <parent link="upper"/><child link="tip"/>
    <origin xyz="0.3 0 0"/>
    <limit lower="0" upper="0.4" velocity="0.1" effort="1"/>
  </joint>
</robot>
