"""Small made-up robots and packages, whose right answers are known."""

import trimesh

XACRO = 'xmlns:xacro="http://www.ros.org/wiki/xacro"'
ENDS = '<limit lower="-2" upper="2" effort="1" velocity="1"/>'


def lever(tags=ENDS, body="", kind="revolute", head="", more=""):
    """The joint 'pivot' turns 'lever' about z, and 'tool' is 0.5 m out."""
    return f"""<robot name="lever" {head}>
  <link name="base"/><link name="lever">{body}</link><link name="tool"/>
  <joint name="pivot" type="{kind}"><parent link="base"/><child link="lever"/>
    <axis xyz="0 0 1"/>{tags}</joint>
  <joint name="end" type="fixed"><parent link="lever"/><child link="tool"/>
    <origin xyz="0.5 0 0"/></joint>{more}
</robot>"""


def meshed(name):
    return lever(body=f'<collision><geometry><mesh filename="{name}"/></geometry></collision>')


def block(kind="stl", centre=(0.25, 0.125, 0.5), scale=1):
    mesh = trimesh.creation.box([0.1] * 3).apply_translation(centre).apply_scale(scale)
    return mesh.export(file_type=kind)


def manifest(name):
    return f"<package><name> {name} </name></package>"
