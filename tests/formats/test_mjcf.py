"""MJCF robots, with MuJoCo as the oracle."""

import json
import pickle
from dataclasses import replace

import mujoco
import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from mujoco_oracle import assert_solves, breaches, collisions, frame, posed
from robots import random_posture, spaced

import ikspark
from ikspark import InputError, Scene, Target
from ikspark.checking import exact_checker
from ikspark.checking.collisions import colliding_pairs
from ikspark.cli.main import main
from ikspark.editing.first_scene import first_scene
from ikspark.formats.exchange.imports import import_start
from ikspark.model.linkage import Linkage
from ikspark.model.mechanism import mechanism_of
from ikspark.model.suggestions import target_at

ROD = '<geom type="capsule" size="0.02" fromto="0 0 0 0.3 0 0"/>'
HINGE = 'axis="0 1 0" range="-150 150"'


def arm(more="", world="", assets="", last=""):
    """Three links of 0.3 m in the x-z plane, on a free base 0.5 m up."""
    return f"""<mujoco model="arm"><!-- a comment -- with dashes -->
      <asset>{assets}</asset>
      <worldbody>{world}
        <body name="base" pos="0 0 0.5"><freejoint/><geom size="0.03"/>
          <body name="upper"><joint name="a" {HINGE}/>{ROD}
            <body name="fore" pos="0.3 0 0"><joint name="b" {HINGE} ref="20"/>{ROD}
              <body name="hand" pos="0.3 0 0"><joint name="c" {HINGE}/>{ROD}{last}
                <site name="tcp" pos="0.3 0 0"/><site name="hand"/>
      </body></body></body></body></worldbody>
      <actuator><motor joint="a"/></actuator>{more}</mujoco>"""


@pytest.fixture
def both(write):
    """both(text) gives our robot and MuJoCo's model."""

    def load(text):
        path = write("model.xml", text)
        return ikspark.load_robot(path), mujoco.MjModel.from_xml_path(str(path))

    return load


def random_body(rng, name, depth):
    def place():
        return f'pos="{spaced(rng.normal(size=3) / 5)}"'

    kinds = [*rng.choice(["hinge", "slide"], rng.integers(3)), *["ball"][: rng.random() < 0.3]]
    kinds = [kind for kind in kinds if kind != "hinge" or "ball" not in kinds]
    text = f'<body name="{name}" {place()} quat="{spaced(rng.normal(size=4))}"><geom size=".01"/>'
    for kind in kinds:
        own = f'axis="{spaced(rng.normal(size=3))}" ref="{rng.normal() / 3}" range="-1 1"'
        text += f'<joint type="{kind}" {place() if rng.random() < 0.5 else ""} '
        text += "/>" if kind == "ball" else f"{own}/>"
    text += f'<site name="{name}s" {place()} quat="{spaced(rng.normal(size=4))}"/>'
    children = (random_body(rng, f"{name}{k}", depth - 1) for k in range(2 if depth else 0))
    return text + "".join(children) + "</body>"


@settings(max_examples=12)
@given(seed=st.integers(0, 10_000))
def test_kinematics_and_loops_agree_with_mujoco(tmp_path_factory, seed):
    rng, path = np.random.default_rng(seed), tmp_path_factory.mktemp("mjcf") / "tree.xml"
    anchor = f'anchor="{spaced(rng.normal(size=3) / 5)}"'
    path.write_text(
        f"""<mujoco><compiler angle="radian"/><worldbody>{random_body(rng, "b", 2)}</worldbody>
        <equality><connect body1="b00" body2="b11" {anchor}/><weld body1="b01" body2="b1" {anchor}/>
        <connect body1="b10" {anchor} active="false"/></equality></mujoco>"""
    )
    robot, model = ikspark.load_robot(path), mujoco.MjModel.from_xml_path(str(path))
    posture = random_posture(robot, rng)
    data, poses = posed(model, posture), robot.link_poses(posture)
    for name in ("b", "b0", "b01", "b11", "b00s", "b11s"):
        assert np.abs(poses[name] - frame(model, data, name)).max() < 1e-12
    assert [loop.kind for loop in robot.closures] == ["ball", "rigid"]
    assert breaches(posed(model, robot.complete()), "EQUALITY") < 1e-9
    ends = [
        (poses[c.link] @ c.offset.pose - poses[c.to_link] @ c.to_offset.pose)
        for c in robot.closures
    ]
    if len(data.efc_pos) >= 9:  # MuJoCo drops a loop that no joint can open
        assert np.allclose(np.r_[ends[0][:3, 3], ends[1][:3, 3]], data.efc_pos[:6])


def test_a_first_scene_solves_and_its_keyframe_loads_with_the_model(write, tmp_path):
    keys = '<keyframe><key name="posture" qpos="0 0 0.5 1 0 0 0 -0.5 0.9 0.4"/></keyframe>'
    path, scene_file = write("arm.mjcf", arm(keys)), tmp_path / "scene.json"
    assert main(["new", str(path), str(scene_file)]) == 0
    scene = ikspark.load_scene(scene_file)
    assert scene.targets[0].link == "tcp" and {"hand", "hand_site"} <= scene.robot.links.keys()
    assert scene.postures[0].joints == {"a": -0.5, "b": 0.9, "c": 0.4}
    assert scene.robot.passive_joints == ("b", "c")
    result = ikspark.solve(scene := replace(scene, targets=(Target("tcp", (0.3, 0, 0.9)),)))
    ikspark.export(scene, result, tmp_path / "key.xml")
    whole = write(
        "whole.xml", '<mujoco><include file="arm.mjcf"/><include file="key.xml"/></mujoco>'
    )
    model = mujoco.MjModel.from_xml_path(str(whole))
    assert_solves(model, scene, result.joints)
    assert np.allclose(model.key_qpos[1], posed(model, result.joints).qpos)
    assert import_start(scene, tmp_path / "key.xml")[0].start == pytest.approx(result.joints)
    assert pickle.loads(pickle.dumps(scene)) == scene


@pytest.mark.parametrize(
    "coupling",
    [
        '<equality><joint joint1="c" joint2="b" polycoef="0.1 -2 0 0 0"/></equality>',
        """<equality><joint joint1="a" joint2="b" polycoef="0 0.5 0 0 0"/>
           <joint joint1="b" joint2="c" polycoef="0.2 3 0 0 0"/></equality>""",
        '<equality><joint joint1="b" polycoef="0.3 0 0 0 0"/></equality>',
        """<tendon><fixed name="t"><joint joint="b" coef="1"/><joint joint="c" coef="-.5"/></fixed>
           </tendon><equality><tendon tendon1="t"/></equality>""",
    ],
)
def test_linear_couplings_hold_and_keep_the_followers_limits(both, coupling):
    (robot, model), rng = both(arm(coupling)), np.random.default_rng(0)
    for _ in range(8):
        data = posed(model, robot.complete(random_posture(robot, rng, at_limits=0.7)))
        assert max(breaches(data, "EQUALITY"), breaches(data, "LIMIT")) < 1e-12
    assert robot.is_motor("a")


def test_the_range_of_a_fixed_tendon_is_kept(both):
    robot, model = both(
        arm("""<tendon><fixed name="t" range="1 3"><joint joint="b" coef="1"/>
               <joint joint="c" coef="1"/></fixed></tendon>""")
    )
    scene = Scene(robot, (Target("tcp", (0.6, 0, 0.5)),), start={"a": 0.8, "b": -0.5, "c": -1})
    assert_solves(model, scene, ikspark.solve(scene).joints)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            arm('<equality><joint name="cam" joint1="c" joint2="b" polycoef="0 1 1"/></equality>'),
            "nonlinear joint equality 'cam'",
        ),
        (
            arm("""<tendon><fixed name="t"><joint joint="a" coef="1"/><joint joint="b" coef="1"/>
                   <joint joint="c" coef="1"/></fixed></tendon>
                   <equality><tendon name="cable" tendon1="t"/></equality>"""),
            "tendon equality 'cable'",
        ),
        (
            arm(
                '<tendon><spatial name="rope" range="0 1"><site site="tcp"/><site site="hook"/>'
                "</spatial></tendon>",
                world='<site name="hook"/>',
            ),
            "range of the tendon 'rope'",
        ),
        (
            arm(last=f'<body><joint name="wrist" type="ball" range="0 45"/>{ROD}</body>'),
            "range of the ball joint 'wrist'",
        ),
        (
            arm(
                assets='<hfield name="h" nrow="2" ncol="2" size="1 1 1 1"/>',
                world='<geom name="hills" type="hfield" hfield="h"/>',
            ),
            "height field 'hills'",
        ),
        (arm(world='<body pos="nan 0 0"/>'), "NaN"),
        (arm("<bodies/>"), "MuJoCo cannot compile it.*line 10"),
        (arm('<include file="gone.xml"/>'), "gone.xml"),
        ('<sdf version="1.7"><!-- -- --></sdf>', "SDFormat"),
    ],
)
def test_what_cannot_be_expressed_is_refused_by_name(write, tmp_path, monkeypatch, text, words):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=f"model.xml.*{words}"):
        ikspark.load_robot(write("model.xml", text))
    assert [path.name for path in tmp_path.iterdir()] == ["model.xml"]  # and no log of MuJoCo's


def test_what_does_not_bear_on_kinematics_does_not_refuse_the_file(write):
    write("cube.stl", trimesh.exchange.stl.export_stl_ascii(trimesh.creation.box((0.1, 0.2, 0.3))))
    assets = """<texture name="t" type="2d" file="gone.png"/><material name="m" texture="t"/>
                <mesh file="gone.obj"/><mesh file="cube.stl"/>"""
    last = """<geom type="mesh" mesh="gone" contype="0" conaffinity="0" material="m"/>
              <geom type="mesh" mesh="cube"/><body name="massless"><joint name="d"/></body>"""
    robot = ikspark.load_robot(write("model.xml", arm(assets=assets, last=last)))
    assert robot.missing_meshes == ("gone.obj",) and "d" in robot.movable
    assert {file.name for file in robot.files} == {"model.xml", "cube.stl"}
    cube = robot.links["hand"].collisions[1]
    assert np.allclose(np.ptp(cube.triangles[0] @ cube.origin[:3, :3].T, axis=0), (0.1, 0.2, 0.3))


def test_a_lost_collision_mesh_bars_solved(write):
    text = arm(assets='<mesh file="gone.stl"/>', last='<geom type="mesh" mesh="gone"/>')
    result = ikspark.solve(first_scene(ikspark.load_robot(write("model.xml", text))))
    assert result.status == "undecided" and "gone.stl" in result.message


def test_collisions_are_mujocos_by_hulls_masks_and_pairs(both, write):
    legs = [trimesh.creation.box(bounds=[(0, y, -0.2), (0.3, y + 0.02, 0.2)]) for y in (-0.1, 0.08)]
    write("fork.obj", trimesh.util.concatenate(legs).export(file_type="obj"))
    robot, model = both(
        arm(
            """<contact><exclude body1="base" body2="hand"/>
               <pair geom1="tag" geom2="post"/></contact>""",
            assets='<mesh file="fork.obj"/>',
            last="""<geom type="mesh" mesh="fork"/>
                    <geom name="tag" size=".1" pos=".45 0 0" contype="0" conaffinity="0"/>""",
            world="""<geom name="floor" type="plane" size="0 0 1" zaxis=".2 0 1"/>
                     <geom name="post" type="capsule" size=".05 .3" pos="-.5 0 .6"
                           contype="0" conaffinity="0"/>
                     <body name="egg" pos=".3 0 1"><freejoint/>
                       <geom type="ellipsoid" size=".1 .2 .15"/></body>""",
        )
    )
    scene, rng, hits = Scene(robot, ()), np.random.default_rng(0), 0
    assert {obstacle.name for obstacle in scene.obstacles} == {"floor", "post", "egg"}
    for _ in range(60):
        posture = random_posture(robot, rng)
        theirs = bool(collisions(model, posed(model, posture)))
        assert bool(colliding_pairs(scene, posture)) == theirs
        hits += theirs
    assert 10 < hits < 55


def test_the_models_obstacles_count_once_and_can_be_deleted(write, tmp_path):
    write("model.xml", arm(world='<geom name="floor" type="plane" size="0 0 1"/>'))
    under = {"robot": "model.xml", "targets": [{"link": "tcp", "position": [0.2, 0, -0.2]}]}
    scene = ikspark.load_scene(write("scene.json", under))
    assert ikspark.solve(scene).status == "infeasible"
    for saved in (scene, scene.without_obstacles([0])):
        ikspark.save_scene(saved, tmp_path / "saved.json")
        assert ikspark.load_scene(tmp_path / "saved.json").obstacles == saved.obstacles
    assert ikspark.solve(saved).status == "solved"


def test_a_free_platform_hangs_on_its_loops_and_far_targets_are_proved(both):
    legs = "".join(
        f"""<body pos="{x} 0 0"><joint name="m{k}" axis="0 1 0"/>{ROD}
            <site name="foot{k}" pos=".3 0 0"/></body>"""
        for k, x in enumerate((0, 0.4))
    )
    robot, model = both(
        f"""<mujoco><option><flag contact="disable"/></option><worldbody>{legs}
        <body name="bar" pos="0 1 0"><freejoint/>{ROD}
          <site name="p0"/><site name="p1" pos=".4 0 0"/></body>
        <body name="lead" mocap="true"/></worldbody>
        <equality><connect site1="foot0" site2="p0"/><connect site1="foot1" site2="p1"/>
        <weld name="teleop" body1="lead" body2="bar" active="true"/></equality></mujoco>"""
    )
    model.eq_active0[2] = False
    assert "'teleop'" in " ".join(robot.notices)
    scene = Scene(robot, (Target("bar", (0.18, 0, 0.24)),))
    assert_solves(model, scene, ikspark.solve(scene).joints)
    result = ikspark.solve(Scene(robot, (Target("bar", (0.5, 0, 0)),)))
    assert result.status == "infeasible" and exact_checker.check(result.certificate)


@pytest.mark.parametrize(
    ("file", "link", "may_touch"),
    [
        ("agility_cassie/scene.xml", "left-foot", ()),
        ("robotiq_2f85/2f85.xml", "right_pad", ()),
        ("trossen_vx300s/scene.xml", "pinch", [("left_finger_link", "right_finger_link")]),
        ("kinova_gen3/scene.xml", "pinch_site", [("base_link", "shoulder_link")]),
        ("mujoco_humanoid/humanoid.xml", "foot_left", ()),
        ("dm_control_manipulator/manipulator.xml", "grasp", ()),
        ("mujoco_equality_site/equality_site.xml", "a2", ()),
    ],
)
def test_published_models(reference, tmp_path, file, link, may_touch):
    path, scene_file = reference / "mechanisms" / file, tmp_path / "scene.json"
    model, rng = mujoco.MjModel.from_xml_path(str(path)), np.random.default_rng(0)
    scene = first_scene(ikspark.load_robot(path), link)
    assert_solves(model, scene, ikspark.solve(scene).joints, may_touch)
    mechanism, linkage = mechanism_of(scene.robot, scene.locked), Linkage(scene)
    postures = (
        linkage.assembled(mechanism.posture(mechanism.random_vector(rng))) for _ in range(99)
    )
    valid = (
        p
        for p in postures
        if p and not colliding_pairs(scene, p) and not breaches(posed(model, p), "LIMIT")
    )
    moved = replace(scene, targets=(target_at(scene.robot, link, next(valid)),), start=None)
    assert_solves(model, moved, ikspark.solve(moved).joints, may_touch)
    ikspark.save_scene(replace(scene, targets=(Target(link, (3, 0, 2)),)), scene_file)
    assert main(["solve", str(scene_file), "--export", str(tmp_path / "proof.json")]) == 1
    assert exact_checker.check(json.loads((tmp_path / "proof.json").read_text())["certificate"])
    assert main(["verify", str(scene_file), str(tmp_path / "proof.json")]) == 0
