"""Allowed contacts, held things, and what is said when a contact is in the way."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from robots import flat_arm, from_text, planar, random_posture, seeds, target_for

import ikspark
from ikspark import Attached, Cuboid, Scene, Sphere, Target, Waypoint
from ikspark.checking.collisions import colliding_pairs
from ikspark.checking.posture import check_posture
from ikspark.checking.standing_contacts import contacts_at_targets, standing_contacts
from ikspark.messages.undecided import why_undecided
from ikspark.relaxation.problem import Problem

ROD = '<origin xyz="0.2 0 0"/><geometry><box size="0.36 0.04 0.04"/></geometry>'
PART = Cuboid((0.7, 0, 0), (0.3, 0.3, 0.1), name="part")
POST = Cuboid((0.5, 0.15, 0), (0.05, 0.1, 0.1), name="post")
FLOOR = Cuboid((20, 0, -0.05), (6, 6, 0.1), name="floor")
CART = """<robot name="cart"><link name="odom"/><link name="cart"/><link name="hand"/>
<link name="wheel"><collision><geometry><sphere radius="0.1"/></geometry></collision></link>
<joint name="drive" type="planar"><parent link="odom"/><child link="cart"/><axis xyz="0 0 1"/>
</joint><joint name="axle" type="continuous"><parent link="cart"/><child link="wheel"/>
<origin xyz="0 0 0.101"/><axis xyz="0 1 0"/></joint><joint name="mast" type="fixed">
<parent link="cart"/><child link="hand"/><origin xyz="0.3 0 0.5"/></joint></robot>"""


def reaching_in(**more):
    """The forearm must enter the part, and the post rules out the elbow on its side."""
    robot = flat_arm([0.4, 0.4], [ROD, ROD])
    return Scene(robot, [Target("tip", (0.7, 0, 0))], obstacles=[PART, POST], **more)


@pytest.mark.parametrize("method", ["auto", "sdp"])
@pytest.mark.parametrize("spheres", [None, [Sphere("l2", (x, 0, 0), 0.03) for x in (0.17, 0.35)]])
def test_an_allowed_contact_excuses_that_pair_alone(method, spheres):
    scene = reaching_in(spheres=spheres, margin=0.01, start={"j1": 0.5, "j2": -1})
    blocked = ikspark.solve(scene, method=method, time_limit=300)
    assert blocked.status == "infeasible" and ("l2", "part") in blocked.blamed
    allowed = scene.allowing(("part", "l2"))
    result = ikspark.solve(allowed, method=method, time_limit=300)
    assert result.status == "solved" and result.joints["j1"] < 0 and result.clearance >= 0.01
    with pytest.raises(ikspark.InputError):
        ikspark.verify(allowed, blocked.certificate)
    assert ikspark.solve(scene.allowing(("part", "l1")), time_limit=300).status == "infeasible"


@given(seeds)
def test_a_posture_whose_contacts_are_all_allowed_is_never_ruled_out(seed):
    rng = np.random.default_rng(seed)
    base = ikspark.Frame(rng.uniform(-2, 2, 3), rng.normal(size=4))
    bar = Attached("tip", Cuboid((0, 0, 0), (0.02, 0.9, 0.02)))
    scene = Scene(flat_arm([0.4, 0.4], [ROD, ROD]), [], base=base, attached=[bar], margin=0.01)
    posture = random_posture(scene.robot, rng)
    poses = scene.robot.link_poses(posture)
    centres = [poses[link][:3, 3] + rng.normal(0, 0.1, 3) for link in ("l2", "tip", "tip")]
    obstacles = [Cuboid(centre, rng.uniform(0.05, 0.3, 3)) for centre in centres]
    scene = replace(scene, obstacles=obstacles, targets=[target_for(poses["tip"], "tip")])
    pairs = colliding_pairs(scene, posture)
    assert ikspark.solve(scene.allowing(*pairs), time_limit=300).status == "solved"
    if pairs:
        assert not check_posture(scene.allowing(*pairs[1:]), posture).solves(1e-4)


def test_an_allowed_contact_holds_along_a_motion():
    target = Target("tip", (0.7, 0, 0), path=[Waypoint((0.5, -0.4, 0))])
    scene = replace(reaching_in(start={"j1": -1.3, "j2": 1.3}), targets=[target])
    assert ikspark.solve(scene, time_limit=300).status != "solved"
    assert ikspark.solve(scene.allowing(("l2", "part")), time_limit=300).status == "solved"


def test_a_held_thing_has_none_of_its_links_exemptions():
    bar = Attached("l2", Cuboid((0, 0.1, 0), (0.02, 0.6, 0.02), name="bar"))
    scene = Scene(flat_arm([0.4, 0.4], [ROD, ROD]), [], attached=[bar], exempt_pairs=[("l1", "l2")])
    assert colliding_pairs(scene, {"j2": 0}) == ()
    assert colliding_pairs(scene, {"j2": 1.4}) == (("l1", "bar"),)
    assert colliding_pairs(scene.allowing(("bar", "l1")), {"j2": 1.4}) == ()
    walled = replace(scene, obstacles=[Cuboid((0.425, 0, 0), (0.05, 1, 0.1), name="wall")])
    assert colliding_pairs(walled.allowing(("l2", "wall")), {"j2": 0}) == (("bar", "wall"),)
    assert colliding_pairs(walled.allowing(("bar", "wall")), {"j2": 0}) == (("l2", "wall"),)


def test_a_proof_names_the_held_thing_and_not_its_link():
    brick = Attached("tip", Cuboid((0, 0, -0.1), (0.05, 0.05, 0.1), name="brick"))
    table = Cuboid((0.7, 0, -0.2), (0.4, 0.4, 0.2), name="table")
    scene = replace(reaching_in(attached=[brick]), obstacles=[table])
    result = ikspark.solve(scene, time_limit=300)
    assert "'brick' cannot keep clear of 'table'" in result.message
    assert "'brick'" in ikspark.solve(replace(scene, closest=True), time_limit=300).message
    assert ikspark.solve(scene.allowing(*result.blamed), time_limit=300).status == "solved"


def test_things_without_a_name_get_one_when_they_are_allowed(tmp_path):
    scene = replace(
        reaching_in(), obstacles=[replace(POST, name="obstacle 1"), replace(PART, name="")]
    )
    (pair,) = colliding_pairs(scene, {})
    allowed = scene.allowing(pair)
    assert allowed.obstacles[1].name == "obstacle 1 (2)" and not colliding_pairs(allowed, {})
    ikspark.save_scene(allowed, tmp_path / "s.json")
    assert allowed.without_obstacles([0]).allowed_contacts == allowed.allowed_contacts
    assert allowed.without_obstacles([1]).allowed_contacts == ()


def test_allowed_contacts_are_saved_and_a_misspelt_name_is_refused(write):
    file = write("s.json", "")
    scene = planar(0.5, 0, obstacles=[PART], allowed_contacts=[("tip", "part")])
    ikspark.save_scene(scene, file)
    assert ikspark.load_scene(file) == scene
    file.write_text(file.read_text().replace('"tip", "part"', '"tip", "prat"'))
    with pytest.raises(ikspark.InputError, match=r"line \d+: allowed_contacts\[0\].*mean 'part'"):
        ikspark.load_scene(file)


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_a_wheel_within_the_margin_of_the_floor_is_blamed_at_once(method):
    scene = Scene(from_text(CART), [Target("hand", (20, 1, 0.5))], obstacles=[FLOOR], margin=0.01)
    assert standing_contacts(replace(scene, margin=0)) == ()
    result = ikspark.solve(scene, method=method, explain=True, time_limit=300)
    assert (result.status, result.restarts, result.blamed) == (
        "undecided",
        0,
        (("wheel", "floor"),),
    )
    assert "'wheel' is within the 1 cm margin of 'floor'" in result.message
    (remedy,) = result.remedies
    assert remedy.text == "Allow 'wheel' to touch 'floor'."
    assert check_posture(remedy.applied_to(scene), remedy.joints).solves(1e-4)


def test_a_contact_that_a_full_pose_forces_is_blamed_on_the_target():
    grazed = Cuboid((0.6, 0.07, 0), (0.1, 0.1001, 0.1), name="fence")
    scene = replace(reaching_in(), obstacles=[grazed], targets=[Target("tip", (0.8, 0, 0))])
    assert contacts_at_targets(scene) == ()
    posed = replace(scene, targets=[Target("tip", (0.8, 0, 0), (0, 0, 0, 1))])
    best = posed.robot.complete()
    words, blamed = why_undecided(posed, posed.solver, best, restarts=3, timed_out=True)
    advice = words.line
    assert blamed == (("l2", "fence"),) and "move the target" in advice and "time" not in advice


@pytest.mark.parametrize("timed_out", [True, False])
def test_an_unbounded_base_is_told_to_be_bounded(timed_out):
    scene = Scene(from_text(CART), [Target("hand", (0, 0, 2))])

    def advice(scene):
        best = scene.robot.complete()
        return why_undecided(scene, scene.solver, best, restarts=3, timed_out=timed_out)[0].advice

    assert "'drive_x' and 'drive_y' have unlimited travel" in advice(scene)
    assert "try" not in advice(scene)
    assert "try" in advice(replace(scene, locked={"drive_x": 0, "drive_y": 0}))


def test_targets_that_conflict_are_named():
    robot = flat_arm([0.4, 0.4])
    twice = Scene(robot, [Target("tip", (0.5, 0.2, 0)), Target("tip", (0.5, -0.2, 0))])
    message = ikspark.solve(twice).message
    assert message.startswith("The targets conflict") and "waypoints" in message
    assert "target 0 (for 'tip') and target 1 (for 'tip')" in message
    apart = Scene(robot, [Target("l2", (0.4, 0, 0)), Target("tip", (-0.3, 0.3, 0))])
    assert "the targets of 'l2' and 'tip'" in ikspark.solve(apart).message


def test_drawn_regions_confine_only_the_scenes_own_spheres():
    region = Cuboid((0.6, -0.1, 0), (0.3, 0.3, 0.3))
    spheres = [Sphere("l2", (0.3, 0, 0), 0.03)]
    scene = replace(
        reaching_in(collision="shapes", spheres=spheres, regions=[region]), obstacles=[]
    )
    balls = Problem(scene).surroundings.spheres
    assert len(balls) > 1 and np.flatnonzero(balls.solid).tolist() == [0]
    result = ikspark.solve(scene, method="sdp", time_limit=300)
    assert result.status == "solved" and result.joints["j1"] < 0
