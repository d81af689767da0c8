"""Damaged files give a result or a clear error. IKSPARK_EXAMPLES sets how many are tried."""

import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from formats.ros_files import ENDS, lever
from robots import ARM, from_text, planar

import ikspark
from ikspark.bundled import ASSETS
from ikspark.formats.exchange import imports
from ikspark.formats.scenes.answer import answer_of, read_answer, with_remedies_read
from ikspark.verification.stored_answers import recheck_answer
from ikspark_gui.course.lessons.lesson_file import load_lesson

SAMPLES = Path(__file__).parents[1] / "samples"
ODD = (
    *("", "0", "-1", "1e999", "-1e308", "1e-320", "nan", "NaN", "9" * 400, "null", "true", "[]"),
    *("{}", '""', "[[]]", '"x"', "é", "\0", "\n", "0,5", "'", "<", "&", "*a", "~", "2026-13-45"),
    *("base", "upper", "tip", "fixed", "planar", "floating", "mesh", "..", '"\\ud800"', "[0]"),
)
SRDF = """<robot name="arm"><group name="g"><chain base_link="base" tip_link="tip"/>
<joint name="reach"/><link name="upper"/></group><end_effector name="e" parent_link="tip"/>
<group_state name="s" group="g"><joint name="shoulder" value="0.5"/></group_state>
<disable_default_collisions link="tip"/><disable_collisions link1="base" link2="tip"/></robot>"""
MOVEIT = (
    "room\n* a\n1 0 0\n0 0 0 1\n3\nbox\n1 2 3\n0 0 0\n0 0 0 1\n0 0 0 0\ncone\n1 2\n0 0 0\n0 0 0 1\n"
    "0 0 0 0\nmesh\n3 1\n0 0 0\n1 0 0\n0 1 0\n0 1 2\n0 0 0\n0 0 0 1\n0 0 0 0\n0\n.\n"
)
CUROBO = """robot_cfg:
  kinematics:
    collision_link_names: [upper, tool]
    collision_spheres: {upper: [{center: [0, 0, 0], radius: 0.1}],
      tool: [{center: [0, 0, 0], radius: 1}]}
    collision_sphere_buffer: {upper: 0.01}
    extra_links: {tool: {parent_link_name: tip, fixed_transform: [0, 0, 1, 1, 0, 0, 0]}}
    self_collision_ignore: {base: [tip]}
    lock_joints: {reach: 0.1}
"""
RICH_URDF = lever(
    f'{ENDS}<origin quat_xyzw="0 0 0 1"/><safety_controller soft_lower_limit="-1"/>',
    '<collision><origin rpy="0 1 0"/><geometry><mesh filename="a.stl" scale="1 1 1"/></geometry>'
    '</collision><visual><geometry><cylinder radius="1" length="2"/></geometry>'
    '<material name="m"><color rgba="1 0 0 1"/></material></visual>',
    more='<link name="f"/><joint name="m" type="prismatic"><parent link="tool"/><child link="f"/>'
    '<mimic joint="pivot" multiplier="2"/></joint>',
)


def damaged(text, rng):
    tokens = re.findall(r'"\w*"|-?[\w.]+|\s+|.', text, re.DOTALL)
    words = [k for k, token in enumerate(tokens) if re.search(r"\w", token)]
    for _ in range(rng.integers(1, 3)):
        k, how = (
            rng.choice(words) if rng.random() < 0.8 else rng.integers(len(tokens)),
            rng.random(),
        )
        new = ODD[rng.integers(len(ODD))] if how < 0.6 else tokens[rng.choice(words)]
        tokens[k] = f'"{new}"' if text[0] == "<" and tokens[k][:1] == '"' != new[:1] else new
    return "".join(tokens[: rng.integers(len(tokens))] if rng.random() < 0.05 else tokens)


def importing(reader):
    scene = ikspark.Scene(from_text(ARM), [])
    return lambda path: reader(scene, path)


def certificate_case():
    scene = planar(0.86, 0, obstacles=[ikspark.Cuboid((0.34, 0, 0), (0.16, 0.24, 0.2))])
    answer = answer_of(ikspark.solve(scene, explain=True))
    return (
        "a.json",
        json.dumps(answer),
        lambda p: recheck_answer(scene, with_remedies_read(read_answer(p))),
    )


CASES = {
    "URDF": lambda: ("r.urdf", RICH_URDF, lambda path: ikspark.load_robot(path, allow_xacro=False)),
    "SRDF": lambda: ("r.srdf", SRDF, lambda p: ikspark.load_robot(SAMPLES / "arm.urdf", srdf=p)),
    "scene": lambda: (
        "s.json",
        (ASSETS / "examples/sawyer_shelf.json").read_text(),
        ikspark.load_scene,
    ),
    "MoveIt": lambda: ("a.scene", MOVEIT, importing(imports.import_obstacles)),
    "CSV": lambda: (
        "s.csv",
        "name;shoulder;reach;x\na;0,5;0.1;3\n",
        importing(imports.import_start),
    ),
    "cuRobo": lambda: ("c.yml", CUROBO, importing(imports.import_spheres)),
    "certificate": certificate_case,
    "lesson": lambda: ("l.yaml", (SAMPLES / "lesson_v1.yaml").read_text(), load_lesson),
}


@pytest.mark.parametrize("kind", CASES)
def test_a_damaged_file_is_read_or_refused(tmp_path, kind):
    name, text, read = CASES[kind]()
    (file := tmp_path / name).write_text(text, encoding="utf-8")
    read(file)
    refused, count = 0, 5 * int(os.environ.get("IKSPARK_EXAMPLES", "30"))
    for seed in range(count):
        file.write_text(damaged(text, np.random.default_rng(seed)), encoding="utf-8")
        try:
            read(file)
        except ikspark.InputError as error:
            refused += 1
            assert name in str(error) or kind == "certificate", seed
    assert refused > count / 10
