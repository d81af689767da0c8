"""Opening, saving and exporting from the window, with nothing lost."""

import ast
import errno
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import trimesh
from driver import Driver, until
from formats.test_urdf import XACRO, with_mesh
from PIL import Image
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QInputDialog, QMessageBox
from robots import ARM, miss

import ikspark
from ikspark_gui.actions import scene_commands
from ikspark_gui.jobs import worker
from ikspark_gui.viewport.robot_meshes import meshes_of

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


def test_a_dropped_urdf_opens_with_a_tip_to_choose_and_meshes_to_find(app, write, tmp_path):
    write("far/part.stl", trimesh.creation.icosphere(6, 0.1).export(file_type="stl"))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(write("a/b/c/d/e/f/g/arm.urdf", with_mesh("part.stl"))))])
    app.window.dropEvent(
        QDropEvent(
            QPointF(),
            Qt.DropAction.CopyAction,
            data,
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
        )
    )
    app.settle()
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


def test_pictures_plots_and_animations_are_saved(app, painted, tmp_path):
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
