"""Opening, saving and exporting from the window, with nothing lost."""

import ast
import errno
import json
import os
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pytest
import trimesh
from driver import Driver, until
from formats.test_mjcf import arm as mjcf_arm
from formats.test_packing import CUBE, SLIDE
from formats.test_urdf import XACRO, with_mesh
from PIL import Image
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QMessageBox, QProgressDialog
from robots import ARM, miss

import ikspark
from ikspark_gui.actions import pictures, scene_commands
from ikspark_gui.jobs import worker
from ikspark_gui.viewport.robot_meshes import meshes_of
from ikspark_gui.viewport.solids_layer import surface_of

pytestmark = pytest.mark.usefixtures("unpainted")


def test_a_saved_scene_opens_as_it_was_left(app, tmp_path):
    app.drag_arrow(0, -0.1, steps=2)
    targets, posture = app.scene.targets, app.session.display.shown.posture
    app.command("Save")
    app.choose_file(tmp_path / "mine")
    assert not app.window.isWindowModified() and app.window.opener.recent.paths[0] == str(
        tmp_path / "mine.json"
    )
    app.open("planar2")
    app.command("Open…")
    app.choose_file(tmp_path / "mine.json")
    assert app.scene.targets == targets and app.session.display.shown.posture == pytest.approx(
        posture, abs=1e-3
    )


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("gone.json", None, "no such file"),
        ("cut.urdf", ARM[:200], "truncated"),
        (
            "link.json",
            '{"robot": "sawyer", "targets": [{"link": "<b>x</b>", "position": [0, 0, 0]}]}',
            "no link '<b>x</b>'",
        ),
        (
            "nan.json",
            '{"robot": "sawyer", "targets": [{"link": "head", "position": [NaN, 0, 0]}]}',
            "NaN",
        ),
    ],
)
def test_a_bad_file_gives_a_message_and_the_scene_stays(app, write, tmp_path, name, content, words):
    before = app.scene
    app.open(write(name, content) if content else tmp_path / name)
    box = app.dialog(QMessageBox)
    assert name in box.text() and words in box.text() and not box.detailedText()
    assert (
        box.textFormat() == Qt.TextFormat.PlainText
        and app.scene is before
        and "Solved" in app.banner
    )
    app.dismiss_dialogs()


def drop(app, file):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(file))])
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    app.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *keys))
    app.settle()


def test_a_dropped_mjcf_opens_with_its_loop_in_the_tree(app, write):
    tie = '<equality><connect body1="hand" anchor="0.3 0 0"/></equality>'
    drop(app, write("linkage.xml", mjcf_arm(tie)))
    assert "Solved" in app.banner
    tree = app.panel("scene")
    (loop,) = [each for each, row in tree.entries.items() if "robot's own" in row.text(0)]
    app.click_row(loop)
    assert app.document.selection.link == "hand"


def test_a_dropped_urdf_opens_with_a_tip_to_choose_and_meshes_to_find(app, write, tmp_path):
    write("far/part.stl", trimesh.creation.icosphere(6, 0.1).export(file_type="stl"))
    drop(app, write("a/b/c/d/e/f/g/arm.urdf", with_mesh("part.stl")))
    assert "Solved" in app.banner and "'tip'" in app.notices and "part.stl" in app.notices
    app.answer("Choose another…", app.window.centralWidget())
    (dialog := app.dialog(QInputDialog)).setTextValue("upper")
    app.answer("OK", dialog)
    assert app.scene.targets[0].link == "upper"
    app.answer("Find folder…", app.window.centralWidget())
    app.choose_file(tmp_path / "far")
    (piece,) = meshes_of(app.scene.robot).pieces
    assert 10_000 < piece.surface.n_cells < 81_920, "the heavy mesh is found, and simplified"


def test_a_scenes_xacro_is_expanded_only_on_consent_and_its_arguments_are_asked_for(app, write):
    write("x.xacro", XACRO)
    app.open(
        write("s.json", {"robot": "x.xacro", "targets": [{"link": "b", "position": [0.5, 0, 0]}]})
    )
    assert app.scene.robot.name == "sawyer"
    app.answer("Expand")
    (dialog := app.dialog(QInputDialog)).setTextValue("length:=0.4")
    app.answer("OK", dialog)
    assert app.session.display.shown.posture == pytest.approx({"j": 0.5})


def test_a_scene_whose_robot_is_gone_asks_for_it(app, write):
    app.open(
        write(
            "s.json",
            {"robot": "gone.urdf", "targets": [{"link": "tip", "position": [0.5, 0, 0.1]}]},
        )
    )
    app.answer("Find it…")
    app.choose_file(write("found/arm.urdf", ARM))
    assert "Solved" in app.banner and app.document.is_modified


def test_unsaved_changes_survive_a_cancelled_prompt_and_a_failed_save(app, tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    app.window.saver.save_to(file := tmp_path / "scene.json")
    old = file.read_bytes()
    app.drag_arrow(0, -0.1, steps=2)
    edited = app.scene
    app.window.close()
    app.answer("Cancel")
    assert app.window.isVisible()
    monkeypatch.setattr(os, "fsync", disk_full)
    app.window.opener.open("planar2")
    app.answer("Save")
    assert "No space left" in app.errors[0] and file.read_bytes() == old
    assert app.scene is edited and app.document.is_modified
    app.dismiss_dialogs()


_KILLED = """
import os, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from driver import Driver, until
application = QApplication([])
app = Driver(Path(sys.argv[1]))
app.open(Path(sys.argv[1], "mine.json"))
app.drag_arrow(0, -0.1, steps=2)
file = app.window.autosave.file
until(lambda: file.exists() and repr(app.scene.targets[0].position[0]) in file.read_text())
print(app.scene.targets[0].position, flush=True)
os._exit(9)
"""


def test_edits_are_recovered_after_a_kill_and_closing_during_a_solve_is_clean(qapp, tmp_path):
    ikspark.save_scene(ikspark.load_scene("sawyer"), tmp_path / "mine.json")
    done = subprocess.run(
        [sys.executable, "-c", _KILLED, tmp_path],
        cwd=Path(__file__).parents[1],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 9, done.stderr
    app = Driver(tmp_path)
    assert "mine.json" in app.notices
    app.answer("Recover", app.window.centralWidget())
    assert app.document.path == tmp_path / "mine.json"
    assert (
        app.scene.targets[0].position == ast.literal_eval(done.stdout) and app.document.is_modified
    )
    app.session.open(ikspark.load_scene("sawyer_blocked"), solve=False)
    app.session.solving.solve(restarts=10_000, time_limit=1000)
    until(lambda: app.timeline.frames)
    assert app.window.close() and app.session.solving._job.is_shut_down
    assert not list((tmp_path / "recovery").iterdir())
    app.close()


def test_a_fault_in_the_worker_or_a_slot_is_shown_and_the_app_goes_on(app, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(worker, "stream", lambda *_, **__: 1 / 0)
        app.command("Solve")
        app.settle()
        assert "ZeroDivisionError" in app.dialog(QMessageBox).detailedText()
        app.dismiss_dialogs()
        patch.setattr(
            sys, "excepthook", lambda _kind, error, _trace: app.session.notices.report(error)
        )
        patch.setattr(scene_commands, "shown_posture", lambda *_: [][1])
        app.command("Keep the posture")
        assert "IndexError" in app.dialog(QMessageBox).detailedText()
        app.dismiss_dialogs()
    app.drag_arrow(0, -0.05, steps=2)
    assert "Solved" in app.banner


def test_the_exported_posture_is_the_one_on_screen_with_its_true_status(app, tmp_path):
    app.command("The posture…")
    app.choose_file(tmp_path / "a.json")
    solved = json.loads((tmp_path / "a.json").read_text())
    assert solved["status"] == "solved" and miss(app.scene, solved["joints"]) < 1e-6
    app.session.solving.solve(show="end")
    app.settle()
    app.timeline.seek(0)
    app.command("The posture…")
    app.choose_file(tmp_path / "b.csv")
    assert ",posed," in (tmp_path / "b.csv").read_text()
    app.command("Copy the posture as a Python dict")
    text = QApplication.clipboard().text()
    assert ast.literal_eval(text) == app.session.display.shown.posture and "not solved" in text
    app.command("Start posture…")
    app.choose_file(tmp_path / "a.json")
    assert app.scene.start == solved["joints"]


def test_pictures_plots_and_animations_are_saved(app, painted, tmp_path, monkeypatch):
    monkeypatch.setattr("ikspark_gui.actions.pictures._MOST_PER_STEP", 2)
    app.open("planar2")
    for command, name in (
        ("Picture of the 3D view…", "view.png"),
        ("Largest eigenvalue…", "plot.svg"),
        ("Link inspector…", "inspector.svg"),
        ("All eigenvalues…", "plot.csv"),
        ("Animation of the 3D view…", "run.gif"),
    ):
        app.command(command)
        app.choose_file(tmp_path / name)
        until((tmp_path / name).exists)
    assert len(Image.open(tmp_path / "view.png").getcolors(10**6)) > 200
    assert all(
        (tmp_path / name).read_text().count("<polyline") > 3
        for name in ("plot.svg", "inspector.svg")
    )
    assert len((tmp_path / "plot.csv").read_text().splitlines()) == 1 + 2 * app.timeline.end
    assert Image.open(tmp_path / "run.gif").n_frames > app.timeline.end + 1


def test_a_saved_run_replays_without_solving(app, tmp_path, monkeypatch):
    app.open("planar2")
    gaps = [frame.rank_gap for frame in app.timeline.frames]
    app.command("The run, to replay…")
    app.choose_file(tmp_path / "a")
    app.session.open(replace(app.scene, targets=()), solve=False)
    monkeypatch.setattr(worker, "start_job", None)
    app.open(tmp_path / "a.ikrun")
    assert [frame.rank_gap for frame in app.timeline.frames] == gaps and "Solved" in app.banner


def move_base(app, x):
    app.document.edit(replace(app.scene, base=ikspark.Frame((x, 0, 0))), "Move base")
    app.settle()


@pytest.mark.parametrize("target_moves", [False, True])
def test_recall_returns_to_the_taught_pose_after_the_base_has_moved(app, target_moves):
    taught, panel = app.tool_pose(), app.panel("kept")
    app.press(panel.keep)
    move_base(app, 0.1)
    assert "10 cm from its taught pose" in panel.faults.text()
    if target_moves:
        app.drag_arrow(2, 0.1, steps=2)
    app.press(panel.recall)
    assert app.tool_pose() == pytest.approx(taught, abs=1e-5) and "Solved" in app.banner


def test_a_kept_posture_that_now_collides_is_not_exported_as_solved(app, tmp_path):
    app.key(Qt.Key.Key_K)
    for obstacles, status in (
        ((), "solved"),
        ((ikspark.Ball(app.scene.targets[0].position, 0.05, name="lamp"),), "invalid"),
    ):
        app.document.edit(replace(app.scene, obstacles=obstacles), "Add")
        app.command("All kept postures…")
        app.choose_file(file := tmp_path / f"{status}.json")
        assert json.loads(file.read_text())["status"] == status
    assert "'lamp'" in app.notices and "'lamp'" in app.panel("kept").faults.text()


@pytest.fixture
def cell(app, write):
    """An open scene whose files are the user's own: a slider, and a block 35 cm beyond its tip."""
    write("slide.urdf", SLIDE.format(mesh="tip.stl", more=""))
    for name in ("tip.stl", "block.stl"):
        write(name, CUBE.export(file_type="stl"))
    things = {
        "targets": [{"link": "tip", "position": [0.5, 0, 0]}],
        "obstacles": [{"shape": "mesh", "file": "block.stl", "center": [0.95, 0, 0]}],
    }
    app.open(file := write("cell.json", {"robot": "slide.urdf", **things}))
    assert app.session.solving.result.status == "solved"
    return file


def test_save_asks_before_overwriting_a_file_that_has_changed_on_disk(app, cell):
    app.command("Save")
    cell.write_text(theirs := cell.read_text().replace("0.95", "0.975"))
    app.command("Save")
    app.answer("Cancel")
    assert cell.read_text() == theirs
    app.command("Save")
    app.answer("Overwrite it")
    assert ikspark.load_scene(cell).obstacles == app.scene.obstacles


def test_an_export_never_replaces_the_open_scene(app, cell):
    before = cell.read_bytes()
    app.command("The posture…")
    dialog = app.dialog(QFileDialog)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)  # as if the user had agreed
    app.choose_file(cell)
    assert "would overwrite" in app.dialog(QMessageBox).text() and cell.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("slide.urdf", SLIDE.format(mesh="tip.stl", more="").replace('"2"', '"0.25"')),
        ("block.stl", trimesh.creation.box((1, 0.1, 0.1)).export(file_type="stl") + b" "),
    ],
    ids=["robot", "mesh"],
)
def test_a_robot_or_mesh_that_has_changed_on_disk_is_read_again(app, cell, write, name, content):
    write(name, "cut short")
    app.window.disk_watch.check()
    app.settle()
    assert "cannot be used" in app.notices and "Solved" not in app.banner
    if name == "slide.urdf":
        assert app.session.solving.result.status == "undecided" and not app.offers
        assert scene_commands.shown_posture(app.session, "").status == "posed"
    else:
        assert app.session.solving.recording is None
    write(name, content)
    app.session.solving.solve(show="end")
    app.settle()
    assert app.session.solving.result.proof is not None
    assert name in app.notices and "cannot be used" not in app.notices
    assert not app.document.is_modified
    drawn = surface_of(app.scene.obstacles[0])[0].bounds
    assert drawn[1] == pytest.approx(0.5 if name == "block.stl" else 0.05)


@pytest.mark.parametrize("choice", ["Find it…", "Use its bounding box"])
def test_a_scene_that_is_saved_after_its_mesh_has_gone_opens_again(app, cell, choice):
    moved = cell.with_name("block.stl").rename(cell.with_name("moved.stl"))
    with pytest.raises(ikspark.InputError, match=r"not saved.*block\.stl"):
        ikspark.save_scene(app.scene, cell)
    app.command("Save")
    app.answer(choice)
    if choice == "Find it…":
        app.choose_file(moved)
    app.settle()
    assert ikspark.solve(ikspark.load_scene(cell)).clearance == pytest.approx(0.35, abs=1e-6)


def test_quitting_offers_to_save_a_scene_whose_file_is_gone(app, cell):
    cell.unlink()
    left = []
    app.window.saver.before_losing_changes(lambda: left.append(cell.exists()))
    assert "only copy" in app.dialog(QMessageBox).text()
    app.answer("Save")
    assert left == [True]


def test_a_packed_scene_opens_with_none_of_its_files(app, cell, tmp_path):
    app.command("Pack…")
    app.choose_file(tmp_path / "sent")
    app.open("planar2")
    for name in ("cell.json", "slide.urdf", "tip.stl", "block.stl"):
        (tmp_path / name).unlink()
    app.open(tmp_path / "sent.zip")
    assert app.session.solving.result.clearance == pytest.approx(0.35, abs=1e-6)
    assert app.document.path is None, "Save must not write JSON over the zip"


def test_a_cancelled_animation_stops_being_encoded(app, tmp_path, monkeypatch):
    app.open("planar2")
    monkeypatch.setattr(pictures, "plan_shots", lambda *_: [pictures.Shot(0, 0, 0.0, 40)] * 4)
    encoded, escaped, quantize = [], threading.Event(), Image.Image.quantize

    def waiting(frame, *arguments, **options):
        encoded.append(frame)
        escaped.wait(60)
        return quantize(frame, 2)

    monkeypatch.setattr(Image.Image, "quantize", waiting)
    pictures.GifRecorder(app.session, app.view, app.view, tmp_path / "run.gif")
    until(lambda: encoded)
    QTest.keyClick(app.dialog(QProgressDialog), Qt.Key.Key_Escape)
    escaped.set()
    app.settle()
    assert len(encoded) == 1 and not (tmp_path / "run.gif").exists()


@pytest.mark.parametrize("is_exercise", [True, False])
def test_unsaved_work_in_a_lesson_is_asked_about(app, tmp_path, is_exercise):
    guide = app.window.course.guide
    app.window.course.open("1")
    app.settle()
    if is_exercise:
        guide.go(min(guide.lesson.assignments))
    else:
        app.window.saver.save_to(tmp_path / "step.json")
    app.document.edit(replace(app.scene, margin=0.01), "Change")
    if not is_exercise:
        guide.leave()
    app.window.close()
    app.answer("Cancel")
    assert app.window.isVisible()


def test_quitting_asks_about_an_edited_step_and_an_attempt_on_another(app):
    guide = app.window.course.guide
    app.window.course.open("1")
    app.settle()
    guide.go(exercise := min(guide.lesson.assignments))
    app.document.edit(replace(app.scene, margin=0.01), "Change")
    guide.go(0)
    app.document.edit(replace(app.scene, margin=0.02), "Change")
    app.window.close()
    app.answer("Discard changes")
    app.answer(f"Go to {guide.lesson.labels[exercise]}")
    assert app.window.isVisible() and guide.number == exercise and app.scene.margin == 0.01
