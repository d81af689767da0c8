"""Verdicts for many poses: laid out, judged, spread over workers, and written down."""

import csv
import json
import math
import pickle
import shutil
import signal
import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser
from itertools import count, islice

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose
from robots import miss, moved
from scipy.spatial import KDTree

import ikspark
from ikspark import Ball, Cuboid, Cylinder, InputError, Mesh, Target
from ikspark.batch.packed_scene import packed
from ikspark.cli.main import main
from ikspark.formats.studies.pose_file import read_poses
from ikspark.formats.studies.verdict_table import StudyRun, verdict_lines
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.geometry.surface_points import surface_points
from ikspark.model.study import Grid, Study, StudyPose, Surface
from ikspark.model.transforms import apply, invert
from ikspark.studies.findings import Findings
from ikspark.studies.layouts import layout_of
from ikspark.studies.verdicts import cell_of, run_study, study_and_poses

NAMES = ["<script>alert(1)</script>", "=1+1", "Büchse & 'Deckel'", "far", "further"]
PLACES = [(0.5, -0.3), (-0.2, 0.6), (0.6, 0.4), (1.5, 0), (1.7, 0.1)]
STATUSES = ["solved", "solved", "infeasible", "infeasible", "infeasible"]
POSES = [StudyPose(name, (x, y, 0)) for name, (x, y) in zip(NAMES, PLACES, strict=True)]


@pytest.fixture
def files(write):
    block = {"center": [0.6, 0.4, 0], "size": [0.3, 0.3, 0.3], "name": "<b>block</b>"}
    scene = {
        "robot": "planar2",
        "targets": [{"link": "tip", "position": [0.5, 0, 0]}],
        "obstacles": [block],
        "solver": {"time_limit": 600},
    }
    rows = (
        f"{pose.name};{pose.position[0]};{pose.position[1]};0;@{k}" for k, pose in enumerate(POSES)
    )
    return str(write("cell.json", scene)), str(
        write("tray.csv", "\n".join(["name;x;y;z;lot", *rows]))
    )


def test_a_grid_gets_the_verdicts_that_geometry_predicts_and_shares_its_proofs(cell):
    free, stages = replace(cell, obstacles=(), self_collision=False), []
    study = Study(grid=Grid((0.03, 0, 0), (3, 3, 0), (7, 7, 1)), orientation="any")
    for pose, result in run_study(free, study):
        there = moved(free, position=pose.position)
        is_in_reach = 0.1 < math.hypot(*pose.position) < 0.9
        assert result.status == ("solved" if is_in_reach else "infeasible")
        if is_in_reach:
            assert miss(there, result.joints) < 1e-6
        else:
            assert ikspark.verify(there, result.certificate).kind == result.proof.kind
        stages.append(result.stage)
    assert stages.count("a kept proof") > 20


def test_poses_are_taken_only_as_they_are_needed_and_a_run_can_be_stopped(cell):
    taken, done = count(), []
    endless = (StudyPose("", (2 + next(taken) / 100, 0, 0)) for _ in count())
    for pose, _ in run_study(cell, endless, cancelled=lambda: len(done) == 5):
        done.append(pose)
    assert len(done) == 5 and next(taken) == 6


@pytest.mark.parametrize("axis", [(0, 0, 1), (1, 0, 0), (0, 0, -1)])
def test_the_tool_points_into_a_tray_and_at_a_surface(cell, axis):
    tilt = (math.sin(0.2), 0, 0, math.cos(0.2))
    tray = Study(grid=Grid((1, 2, 3), (0.4, 0.2, 0), (2, 2, 1), tilt), tool_axis=axis)
    poses = list(layout_of(cell, tray))
    assert [pose.name for pose in poses] == ["A1", "A2", "B1", "B2"]
    assert math.dist(poses[0].position, poses[2].position) == pytest.approx(0.2)
    aimed = tray.aimed(Target("tip", (0, 0, 0)), poses[0])
    assert_allclose(aimed.pose[:3, :3] @ axis, (0, math.sin(0.4), -math.cos(0.4)), atol=1e-9)
    top = Study(surface=Surface(0, 0.1, 0.02, "top"), tool_axis=axis)
    for pose in (poses := layout_of(cell, top)):
        aimed = top.aimed(Target("tip", (0, 0, 0)), pose)
        assert aimed.position[2] == pytest.approx(0.17) and aimed.axis == axis
        assert_allclose(aimed.pose[:3, :3] @ axis, (0, 0, -1), atol=1e-9)
    assert len(poses) == 9


def inside_out_box():
    box = trimesh.creation.box((0.3, 0.2, 0.1))
    return Mesh((1, 0, 0), vertices=box.vertices, faces=box.faces[:, ::-1])


@pytest.mark.parametrize(
    ("solid", "area"),
    [
        (Cuboid((1, 2, 3), (0.3, 0.2, 0.1), (1, 2, 3, 4)), 0.22),
        (Cylinder((1, 2, 3), 0.1, 0.3, (4, 3, 2, 1)), 0.08 * math.pi),
        (Ball((1, 2, 3), 0.15), 0.09 * math.pi),
        (inside_out_box(), 0.22),
    ],
)
def test_surface_points_are_evenly_spread_with_outward_normals(solid, area):
    points, normals = surface_points(solid, 0.03)
    outside = apply(invert(solid.pose), points + 0.01 * normals)
    assert_allclose(obstacle_solid(solid).distances(outside), 0.01, atol=1e-6)
    assert 0.7 < len(points) * 0.03**2 / area < 1.5
    assert KDTree(points).query(points, 2)[0][:, 1].max() < 0.045
    with pytest.raises(InputError, match="wider"):
        surface_points(solid, 1e-5)


def test_studies_are_saved_with_the_scene_and_follow_their_obstacle(files, tmp_path):
    scene = ikspark.load_scene(files[0])
    studies = (
        Study("list", table=read_poses(files[1]).table()),
        Study("tray", grid=Grid((0.5, -0.3, 0), (0.1, 0.1, 0), (2, 1, 1)), orientation="any"),
        Study("skin", surface=Surface(1, 0.1), spin=True),
    )
    scene = replace(scene, obstacles=(Ball((3, 0, 0), 0.1), *scene.obstacles), studies=studies)
    ikspark.save_scene(scene, file := tmp_path / "saved.json")
    assert ikspark.load_scene(file).studies == studies
    assert scene.without_obstacles([0]).studies[2].surface.obstacle == 0
    assert scene.without_obstacles([1]).studies == studies[:2]
    assert [main(["study", str(file), *name]) for name in ([], ["tray"], ["trey"])] == [1, 0, 2]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.attributes = set(), [], set()
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.texts.append(data)


def test_the_command_answers_in_order_and_names_stay_text(files, tmp_path, capsys):
    report, export = tmp_path / "report.html", tmp_path / "verdicts.csv"
    assert main(["study", *files, "--json", "--report", str(report), "--export", str(export)]) == 1
    output = capsys.readouterr()
    answers = [json.loads(line) for line in output.out.splitlines()]
    assert [(a["name"], a["status"]) for a in answers] == list(zip(NAMES, STATUSES, strict=True))
    assert answers[3]["columns"] == {"lot": "@3"}
    summary = "2 of 5 poses are solved. 2 are out of reach; 1 is blocked by '<b>block</b>'."
    assert summary in output.err
    page = Page(report.read_text(encoding="utf-8"))
    assert {"svg", "table"} <= page.tags and not {"script", "link"} & page.tags
    assert not {"src", "href"} & page.attributes
    assert {*NAMES, "1 is blocked by '<b>block</b>'"} <= set(page.texts)
    rows = list(csv.DictReader(export.read_text(encoding="utf-8-sig").splitlines()))
    assert [row["status"] for row in rows] == STATUSES
    assert (rows[1]["name"], rows[1]["lot"]) == ("'=1+1", "'@1")
    assert float(rows[0]["elbow"]) == answers[0]["joints"]["elbow"]
    assert [pose[:2] for pose in read_poses(export)] == [pose[:2] for pose in POSES]


def test_bad_outputs_are_refused_before_any_work(files, tmp_path, capsys):
    for flag, path, words in (
        ("--export", files[1], "overwrite"),
        ("--report", tmp_path / "report.pdf", "must end in .html"),
        ("--report", tmp_path / "nowhere" / "report.html", "folder may be missing"),
    ):
        assert main(["study", *files, flag, str(path)]) == 2
        output = capsys.readouterr()
        assert words in output.err and not output.out


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_a_stopped_run_in_other_processes_keeps_what_is_done(files, write, tmp_path):
    rows = (f"p{k},{0.5 + k * 1e-6},-0.3,0" for k in range(5000))
    poses, export = write("many.csv", "\n".join(["name,x,y,z", *rows])), tmp_path / "some.csv"
    words = ["study", files[0], poses, "--json", "--jobs", "2", "--export", export]
    with subprocess.Popen([sys.executable, "-m", "ikspark", *words], stdout=subprocess.PIPE) as run:
        lines = list(islice(run.stdout, 20))  # the full pipe holds it back until it is stopped
        run.send_signal(signal.SIGINT)
        lines += run.stdout.readlines()
    names = [json.loads(line)["name"] for line in lines]
    assert run.returncode == 130 and names == [f"p{k}" for k in range(len(names))]
    statuses = [row["status"] for row in csv.DictReader(export.read_text().splitlines())]
    assert statuses == ["solved"] * len(names) + ["unchecked"] * (5000 - len(names))


@pytest.fixture
def scene_of_meshes(tmp_path):
    """Its folder holds a link's STL, and an obstacle's glTF with buffers in other files."""
    (folder := tmp_path / "robot").mkdir()
    trimesh.creation.box((0.1, 0.1, 0.1)).export(folder / "tool.stl")
    for name, content in trimesh.exchange.gltf.export_gltf(
        trimesh.creation.box((0.4,) * 3)
    ).items():
        (folder / name).write_bytes(content)
    (folder / "slide.urdf").write_text(
        '<robot name="slide"><link name="base"/><link name="tip"><collision><geometry>'
        '<mesh filename="tool.stl"/></geometry></collision></link>'
        '<joint name="x" type="prismatic"><parent link="base"/><child link="tip"/>'
        '<limit lower="0" upper="2"/></joint></robot>'
    )
    block = Mesh((1, 0, 0), str(folder / "model.gltf"))
    robot, options = ikspark.load_robot(folder / "slide.urdf"), ikspark.Options(time_limit=600)
    return ikspark.Scene(robot, [Target("tip", (0, 0, 0))], obstacles=[block], solver=options)


def test_a_packed_scene_needs_no_shared_folder(scene_of_meshes, tmp_path):
    sent = pickle.dumps(packed(scene_of_meshes))
    shutil.rmtree(tmp_path / "robot")
    result = ikspark.solve(pickle.loads(sent).unpacked(tmp_path))
    assert result.clearance == pytest.approx(0.75, abs=1e-6)


def test_a_local_dask_cluster_is_sent_the_meshes(scene_of_meshes, files, tmp_path, capsys):
    from dask.distributed import Client, LocalCluster

    def poses():  # which are first asked for once the scene has been sent
        shutil.rmtree(tmp_path / "robot")
        yield from (StudyPose("", (x, 0, 0)) for x in (0.5, 1.0, 1.5, 3.0))

    with (
        LocalCluster(
            n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        results = [result for _, result in run_study(scene_of_meshes, poses(), client=client)]
        assert main(["study", *files, "--json", "--scheduler", cluster.scheduler_address]) == 1
    assert [json.loads(line)["status"] for line in capsys.readouterr().out.splitlines()] == STATUSES
    assert [result.status for result in results] == ["solved", "infeasible"] * 2
    assert results[0].clearance == pytest.approx(0.25, abs=1e-6)
    assert results[1].proof.obstacles == (0,)


def test_no_verdict_in_a_published_cell_contradicts_the_analytic_solver(reference):
    scene = ikspark.load_scene(reference / "cases/study/cell.json")
    poses = islice(read_poses(reference / "cases/study/bin.csv"), 8)
    for pose, result in run_study(scene, poses, time_limit=600):
        assert result.status == ("infeasible" if pose.notes == ("0",) else "solved")


@pytest.mark.parametrize("axis", [None, (0, 1, 0)])
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"spin": True, "tool_axis": (1, 0, 0)},
        {"orientation": "target"},
        {"orientation": "any"},
        {"target": 1},
    ],
    ids=str,
)
def test_an_export_asks_the_same_questions_when_it_is_read_back(write, axis, settings):
    robot, far = ikspark.load_robot("baxter"), (40.0, 0.0, 1.0)
    targets = [Target(link, far, (1, 2, 3, 4), axis=axis) for link in robot.tools[:2]]
    scene, study = ikspark.Scene(robot, targets), Study(**settings)
    poses = [
        StudyPose("turned", far, quat_xyzw=(0.5, 0.5, -0.5, 0.5)),
        StudyPose("# pointed", far, approach=(0.6, 0, -0.8)),
        StudyPose("free", far),
    ]
    run = StudyRun(scene, study, poses, (), Findings(scene, len(poses)))
    again, read = study_and_poses(scene, read_poses(write("v.csv", "".join(verdict_lines(run)))))
    assert again.target == study.target
    for before, after in zip(poses, read, strict=True):
        first = study.aimed(targets[study.target], before)
        second = again.aimed(targets[study.target], after)
        assert first.position == second.position and first.axis == pytest.approx(second.axis)
        assert (first.quat_xyzw is None) == (second.quat_xyzw is None)
        asked = first.axis or np.eye(3)
        assert_allclose(first.pose[:3, :3] @ asked, second.pose[:3, :3] @ asked, atol=1e-9)


@pytest.mark.parametrize("seconds", [9.9, 10])
def test_a_study_keeps_the_scenes_time_limit(seconds):
    scene = replace(ikspark.load_scene("planar2"), solver=ikspark.Options(time_limit=seconds))
    assert cell_of(scene, Study()).solver.time_limit == seconds
