import json
import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from robots import flat_arm, miss, planar, random_posture, target_for

import ikspark
from benchmarks.cases import DIETMAIER_LEGS
from ikspark import Ball, Closure, Frame, Scene, Target
from ikspark.formats.scenes.answer import answer_of
from ikspark.postures.listing import list_postures
from ikspark.postures.self_motion import self_motion
from ikspark.verification.stored_answers import recheck_answer

LIST_ALONE = {"postures": "all", "branching": False}


def turned(values):
    return (np.asarray(values) + math.pi) % math.tau - math.pi


def at(robot, link, posture, **keys):
    return Scene(robot, [target_for(robot.link_poses(posture)[link], link)], **keys)


@pytest.fixture(scope="module")
def ur5():
    return ikspark.load_robot("ur5")


def ur5_at(ur5, values, **keys):
    posture = dict(zip(ur5.movable, values, strict=True))
    return at(ur5, "tool0", posture, **{"self_collision": False, **keys})


@pytest.mark.parametrize("elbow", [1.3, 0.1, 1e-3])
def test_two_elbows_are_listed_however_near_they_lie(elbow):
    x = math.sqrt(0.41 + 0.4 * math.cos(elbow))
    result = ikspark.solve(planar(x, 0), **LIST_ALONE)
    assert sorted(p["elbow"] for p in result.postures) == pytest.approx([-elbow, elbow], abs=1e-6)


def test_a_stretched_arm_has_one_posture():
    listed = list_postures(planar(0.9, 0))
    assert len(listed.entries) == 1 and not listed.freedom


def test_a_ur5_has_eight_postures_with_eight_different_labels_and_no_whole_turns(ur5):
    scene = ur5_at(ur5, (0.3, -1.2, 1.5, -1.0, 1.1, 0.4))
    entries = list_postures(scene).entries
    sides = ("front", "rear"), ("elbow up", "elbow down"), ("wrist flipped", "wrist not flipped")
    assert sorted(entry.labels for entry in entries) == sorted(product(*sides))
    assert all(miss(scene, entry.joints) < 1e-9 for entry in entries)
    assert all(np.abs(turned(a.q - b.q)).max() > 0.1 for a, b in combinations(entries, 2))
    for entry in entries:
        heights = {k: pose[2, 3] for k, pose in ur5.link_poses(entry.joints).items()}
        twin = next(
            e for e in entries if e.labels[::2] == entry.labels[::2] and e.labels != entry.labels
        )
        is_higher = heights["forearm_link"] > ur5.link_poses(twin.joints)["forearm_link"][2, 3]
        assert is_higher == ("elbow up" in entry.labels)


def test_the_posture_that_made_a_pose_is_in_its_list(ur5):
    for values in np.random.default_rng(0).uniform(-3, 3, (15, 6)):
        postures = ikspark.solve(ur5_at(ur5, values), **LIST_ALONE).postures
        assert len(postures) in (2, 4, 6, 8)
        assert min(np.abs(turned([*p.values()] - values)).max() for p in postures) < 1e-6


@pytest.mark.parametrize("wrist", [1e-3, 1e-4, 1e-5])
def test_no_posture_is_lost_beside_a_singularity(ur5, wrist):
    values = (0.3, -1.2, 1.5, -1.0, wrist, 0.4)
    entries = list_postures(ur5_at(ur5, values)).entries
    assert len(entries) == 8 and min(np.abs(turned(e.q - values)).max() for e in entries) < 1e-6


def test_barred_postures_are_listed_with_what_bars_them():
    scene = planar(0.6, 0, obstacles=[Ball((0.37, 0.33, 0), 0.05, name="post")])
    free, barred = list_postures(scene).entries
    assert not free.barred_by and "'post'" in barred.barred_by
    one_way = replace(scene, robot=scene.robot.with_limits({"elbow": (0, 2.5)}), obstacles=())
    assert [e.barred_by for e in list_postures(one_way).entries] == [
        "",
        "'elbow' is past its limit",
    ]


def test_a_four_bar_has_two_assemblies():
    loop = Closure("ball", "tip", "base", to_offset=Frame((0.6, 0, 0)))
    robot = flat_arm([0.2, 0.5, 0.4], limit=None)
    scene = Scene(robot, [Target("l2", (0, 0.2, 0))], closures=[loop])
    bend = math.acos((0.6**2 + 0.2**2 - 0.5**2 - 0.4**2) / (2 * 0.5 * 0.4))
    postures = ikspark.solve(scene, **LIST_ALONE).postures
    assert sorted(p["j3"] for p in postures) == pytest.approx([-bend, bend])


def test_dietmaiers_platform_has_forty_assemblies():
    legs = {f"leg{k}": length for k, length in enumerate(DIETMAIER_LEGS, 1)}
    scene = Scene(ikspark.load_robot("stewart_dietmaier"), [], locked=legs, self_collision=False)
    listed = list_postures(scene)
    assert (len(listed.valid), listed.freedom) == (40, 0)


def test_a_singular_pose_and_a_redundant_arm_are_said_to_have_infinitely_many(ur5):
    straight_wrist = ikspark.solve(ur5_at(ur5, (0.3, -1.2, 1.5, -1.0, 0, 0.4)), postures="all")
    assert "singular, so there are infinitely many" in straight_wrist.message
    redundant = ikspark.solve(ikspark.load_scene("sawyer"), postures="all")
    assert "redundant, so there are infinitely many" in redundant.message
    assert not straight_wrist.complete and not redundant.complete and len(redundant.postures) > 1


def test_a_self_motion_holds_the_hand_still_and_is_cut_by_limits_and_obstacles():
    rod = '<origin xyz="0.2 0 0"/><geometry><box size="0.3 0.01 0.01"/></geometry>'
    robot, posture = flat_arm([0.4] * 3, [rod] * 3, limit=1.3), {"j1": -0.9, "j2": 0.9, "j3": 0.9}
    post = Ball((0.2, 0.2, 0), 0.03, name="post")
    scene = Scene(robot, [Target("tip", robot.link_poses(posture)["tip"][:3, 3])], obstacles=[post])
    motion = self_motion(scene, posture)
    assert motion.is_closed and motion.postures[motion.origin] == pytest.approx(posture)
    assert {"", "'l1' hits 'post'", "'j2' is past its limit"} <= set(motion.barred_by)
    for joints in (*motion.postures, motion.at(2.5)[0]):
        tip = robot.link_poses(joints)["tip"][:3, 3]
        assert tip == pytest.approx(scene.targets[0].position, abs=1e-7)


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_a_start_gets_the_nearest_posture(ur5, method):
    rng, scene = np.random.default_rng(2), ur5_at(ur5, (0.3, -1.2, 1.5, -1.0, 1.1, 0.4))
    if method == "sdp":
        scene = planar(0.5, 0.3)
    for _ in range(6):
        start = random_posture(scene.robot, rng, at_limits=0)
        scene = replace(scene, start=start)
        distances = [
            math.dist(e.joints.values(), start.values()) for e in list_postures(scene).valid
        ]
        found = ikspark.solve(scene, method=method).joints
        assert math.dist(found.values(), start.values()) == pytest.approx(min(distances), abs=1e-3)


@pytest.mark.parametrize("prefer", ["nearest", "limits", "dexterity", "clearance"])
def test_a_redundant_arm_slides_to_the_best_posture_of_a_fine_sweep(prefer):
    rod = '<origin xyz="0.2 0 0"/><geometry><box size="0.3 0.01 0.01"/></geometry>'
    robot, start = flat_arm([0.4] * 3, [rod] * 3, limit=2.2), {"j1": 1.5, "j2": -1.0, "j3": 0.5}
    posts = [Ball((0.3, 0.5, 0), 0.05), Ball((0.4, -0.55, 0), 0.05)]
    scene = Scene(
        robot, [Target("tip", (0.85, 0, 0))], obstacles=posts, start=start, self_collision=False
    )

    def merit(values):
        headings = np.cumsum(values)
        links = 0.4 * np.column_stack([np.cos(headings), np.sin(headings)])
        joints = np.cumsum(links, axis=0) - links
        jacobian = (joints[-1] + links[-1] - joints).T
        along = [
            j + np.linspace(1 / 8, 7 / 8, 200)[:, None] * v
            for j, v in zip(joints, links, strict=True)
        ]
        gap = (
            min(np.linalg.norm(np.vstack(along) - p.center[:2], axis=1).min() for p in posts)
            - 0.055
        )
        return gap, {
            "nearest": -math.dist(values, start.values()),
            "limits": 2.2 - np.abs(values).max(),
            "dexterity": math.sqrt(np.linalg.det(jacobian @ jacobian.T)),
            "clearance": gap,
        }[prefer]

    merits = []
    for first, side in product(np.linspace(-2.2, 2.2, 500), (-1, 1)):
        x, y = 0.85 - 0.4 * math.cos(first), -0.4 * math.sin(first)
        if (cosine := (x * x + y * y) / 0.32 - 1) <= 1:
            last = side * math.acos(cosine)
            values = np.array([first, turned(math.atan2(y, x) - last / 2 - first), last])
            gap, value = merit(values)
            merits += [value] if gap > 0 and np.abs(values).max() <= 2.2 else []
    found = ikspark.solve(scene, prefer=prefer)
    assert merit(np.array([*found.joints.values()]))[1] > max(merits) - 5e-3


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_a_list_is_complete_only_with_a_certificate_that_verify_accepts(method):
    scene = planar(0.5, 0.3)
    result = ikspark.solve(scene, postures="all", method=method)
    assert result.complete and len(result.postures) == 2 and "all there are" in result.message
    answer = json.loads(json.dumps(answer_of(result)))
    recheck_answer(scene, answer)
    with pytest.raises(ikspark.InputError):
        recheck_answer(scene, answer | {"postures": answer["postures"][:1]})
    assert not ikspark.solve(scene, **LIST_ALONE).complete
