"""Verdicts about the real robot. IKSPARK_SCENES=10000 runs the random scenes at length."""

import math
import os
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from convex import Convex, gap
from robots import flat_arm, from_text, miss, moved, planar, random_posture, target_for
from snug_scenes import SnugScene, pose_at

import ikspark
from ikspark import Attached, Ball, Cuboid, Cylinder, Mesh, Scene, Sphere, Target, Tolerance
from ikspark.api.answering import solve_job, start_job
from ikspark.api.dragging import kept_verdict
from ikspark.checking.collisions import base_collisions
from ikspark.conic.budget import Budget
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.local.descent import LocalSolver
from ikspark.model.links import Mimic
from ikspark.solver.job import Memory
from ikspark.solver.one_posture import find_posture
from ikspark.solver.plans import Plan
from ikspark.solver.stages.warm_start import keep_the_start

ROD = '<origin xyz="0.5 0 0"/><geometry><box size="1 0.01 0.01"/></geometry>'
PATIENT = {"time_limit": 600}  # never reached, on any machine
AHEAD = Target("tip", (1, 0, 0))


def test_no_verdict_is_wrong_among_obstacles_millimetres_from_a_posture(tmp_path):
    first, count = (
        int(os.environ.get(f"IKSPARK_{name}", usual))
        for name, usual in (("FIRST_SCENE", 0), ("SCENES", 40))
    )
    statuses = Counter()
    for seed in range(first, first + count):
        snug = SnugScene(seed, tmp_path)
        options = {"method": "sdp"} if seed % 4 == 0 else {"shortcuts": seed % 4 > 1}
        # A random mimic's limits may contradict its leader's.
        scene = replace(snug.scene, as_written=list(snug.scene.robot.joints))
        result = ikspark.solve(scene, time_limit=1, **options)
        # The obstacles avoid only the moving links, and one that cuts the base bars every posture.
        is_sunk = result.status == "undecided" and base_collisions(snug.scene)
        statuses["sunk" if is_sunk else result.status] += 1
        assert result.status != "infeasible", (seed, result.message)
        if result.status == "solved":
            assert snug.fault_of(result.joints) is None, seed
            assert miss(snug.scene, result.joints) < 1e-4, seed
    print(dict(statuses))
    assert statuses["solved"] > 0.8 * (count - statuses["sunk"]) > 0.6 * count


@pytest.mark.parametrize("method", ["auto", "sdp"])
@pytest.mark.parametrize(
    "obstacle",
    [
        Cuboid((0.513, 0, 0), (0.004, 0.2, 0.2)),
        Cylinder((0.513, 0.005, 0), 0.002, 0.2),
        Ball((0.513, 0.007, 0), 0.004),
    ],
    ids=lambda obstacle: obstacle.shape,
)
def test_a_thin_link_through_a_small_obstacle_is_not_solved(obstacle, method):
    scene = Scene(flat_arm([1.0], [ROD]), [AHEAD], obstacles=[obstacle])
    assert ikspark.solve(scene, method=method, restarts=1, time_limit=0.7).status != "solved"
    aside = replace(obstacle, center=(0.5, 0.2, 0))
    assert ikspark.solve(replace(scene, obstacles=[aside]), method=method).status == "solved"


def box_mesh(path, *boxes):
    """Each box is (size, inside out)."""
    meshes = [trimesh.creation.box(size) for size, _ in boxes]
    for mesh, (_, inside_out) in zip(meshes, boxes, strict=True):
        if inside_out:
            mesh.invert()
    trimesh.util.concatenate(meshes).export(path)
    return str(path)


def test_a_link_wholly_inside_a_mesh_collides_but_not_inside_its_cavity(tmp_path):
    robot = flat_arm([1.0], [ROD])
    solid = Mesh((0, 0, 0), box_mesh(tmp_path / "solid.stl", ((4, 4, 4), False)))
    hollow = Mesh((0, 0, 0), box_mesh(tmp_path / "room.stl", ((4, 4, 4), False), ((3, 3, 3), True)))
    assert ikspark.solve(Scene(robot, [AHEAD], obstacles=[solid])).status == "infeasible"
    inside = ikspark.solve(Scene(robot, [AHEAD], obstacles=[hollow]))
    assert inside.status == "solved" and inside.clearance == pytest.approx(0.5, abs=1e-5)


def test_an_obstacle_wholly_inside_a_links_mesh_collides(tmp_path):
    file = box_mesh(tmp_path / "fat.stl", ((0.6, 0.3, 0.3), False))
    robot = flat_arm(
        [1.0], [f'<origin xyz="0.5 0 0"/><geometry><mesh filename="{file}"/></geometry>']
    )
    scene = Scene(robot, [AHEAD], obstacles=[Ball((0.5, 0, 0), 0.01)])
    assert ikspark.solve(scene).status == "infeasible"


def test_links_that_pass_just_over_a_table_are_not_blocked_by_it():
    table = Cuboid((0, 0, -0.107), (3, 3, 0.2))
    scene = Scene(flat_arm([1.0], [ROD]), [AHEAD], obstacles=[table])
    assert ikspark.solve(scene).clearance == pytest.approx(0.002, abs=1e-7)
    assert ikspark.solve(replace(scene, margin=0.0019)).status == "solved"
    assert ikspark.solve(replace(scene, margin=0.003)).status == "infeasible"


def test_a_margin_from_a_cylinder_is_measured_truly():
    post = Cylinder((0.5, 0.1, 0.02), 0.08, 0.3, (0.1, 0.05, 0, 1))
    scene = Scene(flat_arm([1.0], [ROD]), [AHEAD], obstacles=[post])
    rod = Convex("box", np.array([0.5, 0.005, 0.005]), pose_at((0.5, 0, 0)))
    true = gap([rod], [Convex("cylinder", np.array([0.08, 0.08, 0.15]), post.pose)])
    assert true - 3e-5 < ikspark.solve(scene).clearance < true + 2e-6


def test_a_fence_that_the_urdf_fixes_to_the_base_is_in_the_way():
    fence = (
        '<link name="fence"><collision><origin xyz="0.5 0 0"/><geometry><box size="0.1 0.4 0.4"/>'
        '</geometry></collision></link><joint name="bolt" type="fixed"><parent link="base"/>'
        '<child link="fence"/></joint>'
    )
    scene = Scene(flat_arm([1.0], [ROD], extra=fence), [AHEAD])
    result = ikspark.solve(scene)
    assert result.status == "infeasible" and set(result.proof.links) == {"l1", "fence"}
    assert ikspark.solve(moved(scene, position=(0, 1, 0))).status == "solved"


def test_a_target_barred_only_by_self_collision_is_proved_so():
    bar = '<origin xyz="{0} 0 0"/><geometry><box size="{1} 0.06 0.06"/></geometry>'
    robot = flat_arm([0.4, 0.2, 0.2], [bar.format(0.2, 0.4), "", bar.format(0.1, 0.2)], limit=3)
    folded = robot.link_poses({"j1": 0.5, "j2": 2.1, "j3": 2.1})["tip"]
    scene = Scene(robot, [target_for(folded, "tip")], locked={"j2": 2.1, "j3": 2.1})
    result = ikspark.solve(scene)
    assert result.status == "infeasible" and set(result.proof.links) == {"l1", "l3"}
    assert ikspark.solve(replace(scene, self_collision=False)).status == "solved"


def test_locking_joints_excuses_no_collision_of_spheres():
    robot = flat_arm([0.4, 0.2, 0.2], limit=3)
    folded = robot.link_poses({"j1": 0.5, "j2": 2.1, "j3": 2.1})["tip"]
    spheres = [Sphere(link, (0.2, 0, 0), 0.03) for link in ("l1", "l3")]
    scene = Scene(
        robot, [target_for(folded, "tip")], spheres=spheres, locked={"j2": 2.1, "j3": 2.1}
    )
    assert ikspark.solve(scene).status == "infeasible"


def test_a_held_thing_collides_as_part_of_its_link():
    scene = Scene(flat_arm([1.0], [ROD]), [AHEAD], obstacles=[Cuboid((1, 0, 0.3), (0.2, 0.2, 0.2))])
    assert ikspark.solve(scene).status == "solved"
    held = Attached("tip", Cylinder((0, 0, 0.15), 0.02, 0.3))
    assert ikspark.solve(replace(scene, attached=[held])).proof.links == ("tip",)


@pytest.mark.parametrize("content", [None, b"solid cut short"], ids=["missing", "unreadable"])
def test_a_lost_collision_mesh_is_named_in_the_verdict(tmp_path, content):
    if content:
        (tmp_path / "shell.stl").write_bytes(content)
    robot = flat_arm([1.0], [f'<geometry><mesh filename="{tmp_path}/shell.stl"/></geometry>'])
    scene = Scene(robot, [AHEAD], obstacles=[Ball((0, 2, 0), 0.1)])
    assert "shell.stl" in ikspark.solve(scene).message
    assert "shell.stl" not in ikspark.solve(Scene(robot, [AHEAD], self_collision=False)).message


def test_a_mesh_is_read_again_when_its_file_changes_and_prepared_once_for_each_content(tmp_path):
    file = box_mesh(tmp_path / "a.stl", ((0.1, 0.1, 0.1), False))
    scene = Scene(flat_arm([1.0], [ROD]), [AHEAD], obstacles=[Mesh((0.5, 0.2, 0), file)])
    twin = Mesh((0, 0, 0), box_mesh(tmp_path / "b.stl", ((0.1, 0.1, 0.1), False)))
    assert obstacle_solid(twin) is obstacle_solid(scene.obstacles[0])
    assert ikspark.solve(scene).status == "solved"
    box_mesh(tmp_path / "a.stl", ((0.1, 0.6, 0.1), False))
    os.utime(file, (1, 1))
    assert ikspark.solve(scene).status == "infeasible"


def test_verdicts_on_spheres_say_so_and_warn_where_the_shapes_disagree():
    robot, plate = flat_arm([1.0], [ROD]), Cuboid((0.5, 0, 0), (0.02, 0.2, 0.2), name="plate")
    bare = ikspark.solve(
        Scene(
            robot,
            [AHEAD],
            obstacles=[plate],
            collision="spheres",
            spheres=[Sphere("tip", (0, 0, 0), 0.1)],
        )
    )
    assert bare.status == "solved" and "on the real shapes 'l1' hits 'plate'" in bare.message
    beside = replace(plate, center=(0.5, 0.15, 0))
    fat = ikspark.solve(
        Scene(
            robot,
            [AHEAD],
            obstacles=[beside],
            collision="spheres",
            spheres=[Sphere("l1", (0.5, 0, 0), 0.1)],
        )
    )
    assert fat.status == "infeasible" and "spheres" in fat.headline
    assert "real shapes do have a posture" in fat.message


def test_sdp_steers_real_shapes_by_added_points_and_never_calls_a_local_solver(monkeypatch):
    monkeypatch.setattr(LocalSolver, "descend", None)
    rod = '<origin xyz="0.2 0 0"/><geometry><box size="0.4 0.01 0.01"/></geometry>'
    robot = flat_arm([0.4, 0.4, 0.4], [rod] * 3)
    start = {"j1": 0.6, "j2": -0.6, "j3": -0.6}
    poses = robot.link_poses(start)
    post = Cylinder((poses["l2"] @ (0.1, 0.012, 0, 1))[:3], 0.01, 0.2)
    scene = Scene(robot, [Target("tip", poses["tip"][:3, 3])], obstacles=[post], start=start)
    *iterates, result = ikspark.iterate(scene, method="sdp")
    assert result.status == "solved" and result.clearance > 0
    assert iterates[0].added_points == 0 < iterates[-1].added_points
    assert len(iterates[-1].delta) == len(iterates[-1].spheres)


def test_the_closest_posture_keeps_the_real_shapes_clear():
    wall = Cuboid((0.8, 0, 0), (0.1, 0.4, 0.2))
    scene = Scene(flat_arm([1.0], [ROD]), [AHEAD], obstacles=[wall], closest=True)
    result = ikspark.solve(scene)
    corner = np.arctan2(0.2, 0.75) + np.arcsin(0.005 / np.hypot(0.2, 0.75))
    assert result.status == "closest" and corner < abs(result.joints["j1"]) < corner + 0.02


FIVE = """<robot name="five"><link name="l0"/>{}</robot>""".format(
    "".join(
        f'<link name="l{k + 1}"/><joint name="j{k}" type="revolute"><parent link="l{k}"/>'
        f'<child link="l{k + 1}"/><origin xyz="0.2 0 0.05"/><axis xyz="{axis}"/>'
        '<limit lower="-2" upper="2"/></joint>'
        for k, axis in enumerate(["0 0 1", "0 1 0", "0 1 0", "0 1 0", "1 0 0"])
    )
)


def rounded_scene(digits, **more):
    robot = from_text(FIVE)
    exact = target_for(
        robot.link_poses(dict(zip(robot.movable, (1, 0.3, 0.6, 0.1, 1), strict=True)))["l5"], "l5"
    )
    return Scene(
        robot,
        [Target("l5", np.round(exact.position, digits), np.round(exact.quat_xyzw, digits), **more)],
    )


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_five_joints_reach_a_pose_rounded_to_three_decimals_given_a_tolerance(method):
    result = ikspark.solve(rounded_scene(3, tolerance=Tolerance(0.002, 0.002)), method=method)
    assert result.status == "solved" and max(result.position_error, result.rotation_error) <= 0.002


@pytest.mark.parametrize("digits", [3, 4, 5])
def test_the_methods_never_contradict_each_other_and_a_near_miss_asks_for_a_tolerance(digits):
    options = {"branching": False, "time_limit": 60}  # it ends by itself, on any machine
    results = [ikspark.solve(rounded_scene(digits), method=m, **options) for m in ("auto", "sdp")]
    assert {result.status for result in results} != {"solved", "infeasible"}
    assert results[0].status == "solved" or "tolerance" in results[0].message


@pytest.mark.parametrize("solves", [20, 111, 116, 121])
def test_a_near_miss_is_named_wherever_the_time_runs_out(solves, monkeypatch):
    monkeypatch.setattr(Budget, "elapsed", property(lambda budget: budget.iterations / solves))
    result = ikspark.solve(rounded_scene(4), time_limit=1)
    assert result.status == "undecided" and "missed by only" in result.headline


def test_a_tolerance_is_used_up_to_its_edge_and_no_further():
    beyond = Target("tip", (0.95, 0, 0), tolerance=Tolerance(position=0.051))
    scene = Scene(ikspark.load_robot("planar2"), [beyond])
    assert 0.05 - 1e-9 <= ikspark.solve(scene).position_error <= 0.051
    assert ikspark.solve(moved(scene, tolerance=Tolerance(position=0.049))).status == "infeasible"


def test_a_lead_screw_counts_its_turns():
    robot = from_text("""<robot name="screw"><link name="base"/>
      <link name="shaft"/><link name="nut"/>
      <joint name="screw" type="continuous"><parent link="base"/><child link="shaft"/></joint>
      <joint name="lift" type="prismatic"><parent link="base"/><child link="nut"/>
        <axis xyz="0 0 1"/><limit lower="0" upper="0.3"/>
        <mimic joint="screw" multiplier="0.01"/></joint></robot>""")
    result = ikspark.solve(Scene(robot, [Target("nut", (0, 0, 0.12))]))
    assert result.joints["screw"] == pytest.approx(12, rel=1e-4)


def test_a_mimic_past_its_own_limits_is_named():
    robot = flat_arm([0.3, 0.2])
    knuckle = replace(robot.joints["j2"], lower=-0.5, upper=0.5, mimic=Mimic("j1"))
    robot = replace(robot, digest="geared", joints=robot.joints | {"j2": knuckle})
    result = ikspark.solve(
        Scene(robot, [Target("tip", robot.link_poses({"j1": 1.2})["tip"][:3, 3])])
    )
    assert "'j2' is at 1.2, past its own limits" in result.message


def test_a_robot_in_millimetres_gets_a_true_verdict():
    robot = flat_arm([400, 350, 250, 120])
    for seed in range(8):
        posture = random_posture(robot, np.random.default_rng(seed))
        scene = Scene(robot, [Target("tip", robot.link_poses(posture)["tip"][:3, 3])])
        scene = replace(scene, as_written=[robot.name])
        result = ikspark.solve(scene, shortcuts=seed % 2 == 0, time_limit=0.5)
        assert result.status == "solved" and miss(scene, result.joints) < 1e-5


def test_a_limit_is_not_blamed_for_a_pose_that_no_joint_value_could_reach():
    robot = from_text(FIVE)
    posture = dict(zip(robot.movable, (0, 0.3, 0.6, 0.1, 1), strict=True))
    exact = Scene(robot, [target_for(robot.link_poses(posture)["l5"], "l5")])
    out_of_its_plane = moved(exact, position=np.add(exact.targets[0].position, (0, 0.04, 0)))
    assert ikspark.solve(out_of_its_plane, time_limit=60).proof.joints == ()


def test_links_that_keep_colliding_are_named_with_the_way_to_exempt_them():
    rod = '<origin xyz="0.5 0 0"/><geometry><box size="1 0.02 0.02"/></geometry>'
    heading = (0, 0, math.sin(-1.2), math.cos(-1.2))
    robot = flat_arm(
        [1.0, 0.3, 1.0], [rod, rod.replace("0.5", "0.15").replace('"1 ', '"0.3 '), rod]
    )
    crossed = robot.link_poses({"j1": 0, "j2": 1.9, "j3": math.tau - 4.3})["tip"][:3, 3]
    scene = Scene(robot, [Target("tip", tuple(crossed), heading)], locked={"j1": 0.0})
    result = ikspark.solve(scene, branching=False, restarts=1, time_limit=60)
    assert "'l1' hits 'l3'" in result.message and "allowed_contacts" in result.message
    assert ikspark.solve(replace(scene, exempt_pairs=[("l1", "l3")])).status == "solved"


def test_an_edit_blames_no_obstacle_for_a_target_that_is_out_of_reach():
    pillar, memory = Cuboid((0.34, 0, 0), (0.16, 0.24, 0.2)), Memory()
    behind, beyond = (planar(x, 0, obstacles=[pillar]) for x in (0.86, 0.95))
    assert solve_job(behind, start_job(behind, PATIENT, memory=memory)).proof.kind == "blocked"
    assert kept_verdict(beyond, memory).proof.kind == "blocked"
    assert solve_job(beyond, start_job(beyond, PATIENT, memory=memory)).proof.kind == "reach"


def test_a_start_that_solves_the_scene_is_kept_as_it_is():
    shelf = ikspark.load_scene("sawyer_shelf")
    start = ikspark.solve(shelf).joints
    for scene, is_kept in ((shelf, True), (moved(shelf, position=(0.5, 0, 0.5)), False)):
        scene = replace(scene, start=start)
        found = find_posture(scene, start_job(scene, {}), Plan(stages=(keep_the_start,)))
        assert found == (pytest.approx(start) if is_kept else None)
