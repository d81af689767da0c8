"""No link, and no pair of links, goes untested unless the scene or the robot's files say so."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from formats.ros_files import block
from hypothesis import given, settings
from robots import from_text, seeds

import ikspark
from ikspark import Cuboid, Scene, Target, Waypoint
from ikspark.checking.collisions import colliding_pairs
from ikspark.checking.posture import check_posture
from ikspark.geometry.contact_rules import exempt_pairs_of, spheres_of
from ikspark.geometry.exact import mesh_cache
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.relaxation.problem import Problem

PLATE = Cuboid((0.3, 0, 0), (0.02, 0.2, 0.2), name="plate")
AHEAD = Target("tool", (0.6, 0, 0))
LOST = '<collision><geometry><mesh filename="absent.stl"/></geometry></collision>'


def box(size, at="0 0 0", tag="collision"):
    return f'<{tag}><origin xyz="{at}"/><geometry><box size="{size}"/></geometry></{tag}>'


def link(name, parent, body="", kind="fixed", at="0 0 0", axis="0 1 0", ends=(-2, 2), more=""):
    return (
        f'<link name="{name}">{body}</link><joint name="to_{name}" type="{kind}">'
        f'<parent link="{parent}"/><child link="{name}"/><origin xyz="{at}"/><axis xyz="{axis}"/>'
        f'<limit lower="{ends[0]}" upper="{ends[1]}"/>{more}</joint>'
    )


def urdf(*links, foot=""):
    return f'<robot name="r"><link name="base">{foot}</link>{"".join(links)}</robot>'


def slider(boom, *more, foot="", tool=""):
    """The boom slides along y, and carries the tool 0.6 m out."""
    parts = link("boom", "base", boom, "prismatic"), link("tool", "boom", tool, at="0.6 0 0")
    return urdf(*parts, *more, foot=foot)


def is_exempt(robot, *pair):
    return set(pair) in map(set, exempt_pairs_of(Scene(robot, [])))


DRAWN, FOOT = box("0.5 0.04 0.04", "0.3 0 0", "visual"), box("0.1 0.1 0.1", "0 0 -0.3")


@pytest.mark.parametrize(
    "boom",
    [
        LOST,
        "<collision><geometry><cone/></geometry></collision>",
        LOST.replace("collision", "visual"),
        "",
    ],
)
def test_a_link_of_unknown_shape_bars_solved_but_no_proof(boom):
    scene = Scene(from_text(slider(boom, foot=boom and FOOT)), [AHEAD], obstacles=[PLATE])
    result = ikspark.solve(scene, postures=2)
    assert (result.status, result.joints, result.postures) == ("undecided", None, ())
    assert result.preview == pytest.approx({"to_boom": 0}, abs=1e-6)
    assert not check_posture(scene, result.preview).solves(1e-4)
    far = replace(scene, targets=[Target("tool", (2, 0, 0))], closest=True)
    result = ikspark.solve(far)
    assert (result.status, result.joints) == ("infeasible", None)
    assert ikspark.verify(far, result.certificate).kind == "reach"


def test_a_missing_mesh_counts_only_where_it_could_matter():
    scene = Scene(from_text(slider(LOST + DRAWN, foot=FOOT)), [AHEAD], obstacles=[PLATE])

    def status(scene):
        return ikspark.solve(scene).status

    message = ikspark.solve(scene).message
    assert all(words in message for words in ("absent.stl", "folder", "visual shape", "link out"))
    assert (
        status(replace(scene, robot=scene.robot.with_link_shapes({"boom": "visual"})))
        == "infeasible"
    )
    assert status(replace(scene, robot=scene.robot.with_link_shapes({"boom": "none"}))) == "solved"
    assert (
        status(scene.allowing(("boom", "plate")))
        == status(replace(scene, obstacles=()))
        == "solved"
    )
    assert (
        status(replace(scene, collision="spheres", obstacles=[replace(PLATE, center=(3, 0, 0))]))
        == "undecided"
    )
    posted = Scene(from_text(slider(LOST, link("post", "base", FOOT))), [AHEAD])
    assert (status(posted), status(replace(posted, self_collision=False))) == (
        "undecided",
        "solved",
    )


def test_a_motion_of_a_link_of_unknown_shape_leaves_nothing_to_export():
    target = replace(AHEAD, path=[Waypoint((0.6, 0.2, 0))])
    result = ikspark.solve(Scene(from_text(slider(LOST)), [target], obstacles=[PLATE]))
    assert (result.status, result.motion, result.trajectory) == ("undecided", None, None)


def test_no_base_is_placed_for_a_link_of_unknown_shape():
    scene = Scene(from_text(slider(LOST)), [AHEAD], obstacles=[PLATE])
    with pytest.raises(ikspark.InputError, match=r"No base can be tested.*absent\.stl"):
        ikspark.place_base(scene, [ikspark.StudyPose("A", (0.6, 0, 0))], (0, 1, 0, 1))


def test_a_fixed_mast_may_stand_on_a_shelf_but_not_pass_through_one():
    mast = link("mast", "base", box("0.1 0.1 1", "-0.3 0 0.5"))
    robot = from_text(slider(box("0.1 0.1 0.1"), mast))
    for height, status in ((-0.022, "solved"), (0.8, "undecided")):
        shelf = Cuboid((-0.4, 0, height), (0.4, 0.3, 0.05))
        assert ikspark.solve(Scene(robot, [AHEAD], obstacles=[shelf], margin=0.01)).status == status


@pytest.mark.parametrize(("overlap", "are_jaws"), [(0.0004, True), (0.01, False)])
@pytest.mark.parametrize("gear", ["", '<mimic joint="to_left"/>'])
def test_jaws_are_exempt_only_if_they_meet_at_their_limit(overlap, are_jaws, gear):
    side = 0.01 - overlap / 2
    jaws = [
        link(
            name,
            "base",
            box("0.02 0.02 0.05", f"0 {sign * side} 0"),
            "prismatic",
            axis=f"0 {sign} 0",
            ends=(0, 0.04),
            more=more,
        )
        for name, sign, more in (("left", 1, ""), ("right", -1, gear))
    ]
    robot = from_text(urdf(*jaws))
    assert is_exempt(robot, "left", "right") == are_jaws
    if gear:  # the search does not leave them in collision
        assert Problem(Scene(robot, [])).rest == pytest.approx([0 if are_jaws else 0.008])


@pytest.mark.parametrize("collision", ["shapes", "spheres"])
def test_two_carriages_on_a_rail_collide(collision):
    robot = from_text(urdf(*(link(name, "base", box("0.2 0.2 0.2"), "prismatic") for name in "ab")))
    scene = Scene(robot, [], collision=collision)
    assert ("a", "b") in colliding_pairs(scene, {"to_a": 0.5, "to_b": 0.55})


@settings(max_examples=3)
@given(seeds)
def test_a_pair_that_one_narrow_gap_parts_is_tested(seed):
    """A beam fills the tool's 4 m of travel, but for a slot 1 mm wider than the tool."""
    middle = np.random.default_rng(seed).uniform(0.1, 1.9)

    def robot(slot):
        halves = (box("0.2 5 0.2", f"0.6 {middle + sign * (2.5 + slot / 2)} 0") for sign in (1, -1))
        beam = link("beam", "base", "".join(halves))
        return from_text(slider("", beam, tool=box("0.05 0.05 0.05")))

    assert not is_exempt(robot(0.051), "beam", "tool") and is_exempt(robot(0.04), "beam", "tool")


def test_wider_limits_can_part_a_pair():
    beam = link("beam", "base", box("0.2 4.2 0.2", "0.6 0 0"))
    robot = from_text(slider("", beam, tool=box("0.05 0.05 0.05")))
    assert is_exempt(robot, "beam", "tool")
    assert not is_exempt(robot.with_limits({"to_boom": (-2, 3)}), "beam", "tool")


def test_a_camera_on_the_forearm_is_no_neighbour_of_the_upper_arm():
    turn = {"kind": "revolute", "axis": "0 0 1", "ends": (-3, 3)}
    text = urdf(
        link("upper", "base", box("0.4 0.05 0.05", "0.2 0 0"), **turn),
        link("fore", "upper", box("0.4 0.05 0.05", "0.2 0 0"), at="0.4 0 0", **turn),
        link("camera", "fore", box("0.05 0.05 0.05", tag="visual"), at="0.2 0.2 0"),
    )
    assert colliding_pairs(Scene(from_text(text), []), {"to_fore": 2.35}) == (("upper", "camera"),)


def test_fitted_spheres_follow_an_edited_mesh(write):
    file = write("r.urdf", slider(LOST))
    for centre in ((0.3, 0, 0), (0.3, 0, 0.5)):
        write("absent.stl", block(centre=centre) + b" " * int(centre[2] > 0))
        scene = Scene(ikspark.load_robot(file), [AHEAD], obstacles=[PLATE], collision="spheres")
        assert np.mean([s.center for s in spheres_of(scene)], 0) == pytest.approx(centre, abs=0.02)
        assert ikspark.solve(scene).status == ("solved" if centre[2] else "infeasible")


def test_a_mesh_that_turns_up_is_tested(write):
    file = write("r.urdf", slider(LOST))

    def status():
        return ikspark.solve(Scene(ikspark.load_robot(file), [AHEAD], obstacles=[PLATE])).status

    assert status() == "undecided"
    write("absent.stl", block(centre=(0.3, 0, 0)))
    assert status() == "infeasible"


def test_meshes_that_no_scene_uses_are_released(write, monkeypatch):
    monkeypatch.setattr(mesh_cache, "SPARE_TRIANGLES", 0)
    file = str(write("m.stl", trimesh.creation.icosphere(1, 0.1).export(file_type="stl")))
    robot, solids = from_text(slider(box("0.5 0.04 0.04", "0.3 0 0"))), []
    for scale, height in ((1, 0.5), (1.1, 0), (1.2, 0.5)):
        mesh = ikspark.Mesh((0.3, 0, height), file, (scale, 1, 1))
        status = ikspark.solve(Scene(robot, [AHEAD], obstacles=[mesh]), explain=True).status
        assert status == ("solved" if height else "infeasible")
        solids.append(weakref.ref(obstacle_solid(mesh)))
    gc.collect()
    assert [solid() is not None for solid in solids] == [False, False, True]
