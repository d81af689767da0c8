"""Studies, placing the base and exporting a motion, with the mouse."""

import math
from dataclasses import replace

import numpy as np
import pytest
import yaml
from driver import LEFT, NO_KEY, until
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog
from robots import flat_arm

import ikspark
from ikspark.editing.edits import Selection
from ikspark.studies import placement
from ikspark.studies.findings import INFEASIBLE, SOLVED
from ikspark_gui.panels.base_search import HEADING, HEIGHT, MOVE, SEARCH
from ikspark_gui.panels.pose_table import CLEARANCE, VERDICT
from ikspark_gui.panels.study import CSV, REPORT


def be_patient(app):
    app.document.edit(replace(app.scene, solver=ikspark.Options(time_limit=600)), "Time limit")


def finished(app):
    until(lambda: not app.session.studies.is_running, 600)
    app.settle()
    return app.session.studies.results


def test_a_tray_is_checked_from_an_empty_scene_to_the_report(app, tmp_path, monkeypatch):
    monkeypatch.setattr(placement, "_CELLS", 6)
    monkeypatch.setattr(placement, "_ROUNDS", 3)
    app.open("ur5_table")
    app.menu("File", "New scene")
    be_patient(app)
    app.menu("Add", "Study", "Draw a tray")
    app.view.face("Top")
    app.view.look_from(replace(app.view.camera, distance=5))
    app.drag(app.pixel((0.55, -0.1, 0)), app.pixel((1.15, 0.1, 0)))
    results, panel = finished(app), app.panel("reach")
    statuses, xs = results.findings.statuses, results.layout.positions[:, 0]
    assert len(statuses) == 20 and (statuses[xs < 0.8] == SOLVED).all()
    assert (statuses[xs > 0.95] == INFEASIBLE).all() and "out of reach" in panel.summary.text()

    app.click(app.pixel(results.layout.positions[1]))
    app.settle()
    assert app.tool_pose()[:3, 3] == pytest.approx(results.layout.positions[1], abs=1e-5)
    assert app.session.studies.results is results and panel.table.currentIndex().row() == 1

    app.command("Waypoint")
    app.session.studies.go_to(2)
    assert app.scene.waypoint_count == 1, "a click on a pose must not lose the path"
    app.command("Undo")

    header = panel.table.horizontalHeader()
    title = QPoint(header.sectionViewportPosition(VERDICT) + 20, 8)
    QTest.mouseClick(header.viewport(), LEFT, NO_KEY, title)
    first_row = panel.table.visualRect(panel.model.index(0, VERDICT)).center()
    QTest.mouseClick(panel.table.viewport(), LEFT, NO_KEY, first_row)
    app.settle()
    assert app.scene.targets[0].position[0] > 0.8 and app.session.solving.result.proof

    app.menu("Add", "Study", "Find where the base should stand")
    until(lambda: app.session.studies.floor, 600)
    finished(app)
    app.press(panel.base.form.fields[MOVE])
    assert (finished(app).findings.statuses == SOLVED).all() and app.session.studies.floor
    for text, name in ((REPORT, "report.html"), (CSV, "verdicts.csv")):
        app.press(panel.buttons[text])
        app.choose_file(tmp_path / name)
    assert "All 20 poses are solved" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "verdicts.csv").read_text().count(",solved,") == 20


def test_the_base_is_placed_on_the_table_that_the_tray_lies_on(app, monkeypatch):
    monkeypatch.setattr(placement, "_CELLS", 6)
    app.document.history.setClean()
    app.menu("File", "New scene with", "UR5 (six joints)")
    be_patient(app)
    app.menu("Add", "Table")
    app.menu("Add", "Study", "Draw a tray")
    app.drag(app.pixel((1.1, -0.1, 0.4)), app.pixel((1.3, 0.1, 0.4)), steps=2)
    assert not (finished(app).findings.statuses == SOLVED).any()
    panel, runner = app.panel("reach"), app.session.studies
    cell = panel.table.visualRect(panel.model.index(0, CLEARANCE))
    picture = panel.table.viewport().grab(cell).toImage()
    inks = {picture.pixel(x, picture.height() // 2) for x in range(picture.width())}
    assert len(inks) > 2, "the cause, which ends in a distance, runs on through the empty cell"

    panel.tabs.setCurrentWidget(panel.base)
    app.settle()
    app.press(panel.base.form.fields[SEARCH])
    finished(app)
    floor, layer, camera = runner.floor.map, app.view.study, app.view.camera
    tiles = np.array([(stand.x, stand.y, 0.002) for stand in floor.stands])
    app.view.solids.faded.clear()
    hidden = tiles[app.view.solids.hide(camera, tiles)]
    assert len(hidden) and not any(layer.click_tile(camera, app.pixel(tile)) for tile in hidden)

    app.choose(panel.base.form.fields[HEIGHT], "On 'table top'")
    assert runner.floor is None and app.scene.base.position == (0, 0, 0)
    panel.base.form.fields[HEADING].click()
    app.press(panel.base.form.fields[SEARCH])
    finished(app)
    app.press(panel.base.form.fields[MOVE])
    assert (finished(app).findings.statuses == SOLVED).all() and runner.floor
    assert app.scene.base.quat_xyzw == (0, 0, 0, 1)
    x, y, z = app.scene.base.position
    assert 0.6 < x < 1.4 and abs(y) < 0.6 and z == pytest.approx(0.4, abs=1e-3)
    assert panel.model.index(0, CLEARANCE).data() == "14.0 mm", "from the table, not between links"
    assert HEIGHT not in panel.base.form.fields


def test_a_slice_shades_what_is_proved_and_can_be_stopped_and_continued(app):
    app.open("planar2")
    be_patient(app)
    runner = app.session.studies
    app.command("Level slice")
    grid = replace(runner.study.grid, size=(2, 2, 0), counts=(5, 5, 1))
    app.document.edit(replace(app.scene, studies=(replace(runner.study, grid=grid),)), "Coarser")
    runner.stop()
    panel = app.panel("reach")
    assert panel.buttons["Stop"].text() == "Continue" and runner.results.findings is None
    app.press(panel.buttons["Stop"])
    results = finished(app)
    radii = np.linalg.norm(results.layout.positions, axis=1)
    assert (results.findings.statuses[radii > 0.9] == INFEASIBLE).all()
    assert (results.findings.statuses[(radii > 0.3) & (radii < 0.9)] == SOLVED).sum() >= 12
    fine = np.linalg.norm(replace(grid, counts=(25, 25, 1)).points(), axis=1).reshape(25, 25)
    assert (
        results.area.proved.sum() > 100
        and not results.area.proved[13:][(fine[13:] > 0.3) & (fine[13:] < 0.9)].any()
    )
    app.click(app.pixel(results.layout.positions[16] + 0.02))
    assert app.scene.targets[0].position == pytest.approx(results.layout.positions[16])


def test_a_table_is_saved_with_the_scene_and_follows_edits_and_undo(app, write, tmp_path):
    app.open("planar2")
    be_patient(app)
    app.command("Open a table of poses…")
    app.choose_file(
        write("slots.csv", "name;x (mm);y (mm);z (mm)\n<b>a</b>;600;300;0\nb;600;-300;0")
    )
    panel = app.panel("reach")
    assert finished(app).findings.counts()[SOLVED] == 2
    assert panel.model.index(0, 0).data() == "<b>a</b>"
    block = ikspark.Cuboid((0.6, 0.3, 0), (0.3, 0.3, 0.3), name="block")
    app.document.edit(replace(app.scene, obstacles=(block,)), "Add obstacle")
    finished(app)
    assert panel.summary.text() == "1 is blocked by 'block'."
    app.click_row(Selection("study"))
    app.key(Qt.Key.Key_Delete)
    assert not app.scene.studies and app.session.studies.results is None
    app.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    app.window.saver.save_to(tmp_path / "cell.json")
    app.open(tmp_path / "cell.json")
    assert finished(app).study.name == "slots" and "1 of 2 poses" in panel.headline.text()


def test_a_surface_is_covered_by_a_click_and_a_bad_spacing_is_explained(app):
    app.open("ur5_table")
    app.menu("Add", "Study", "Cover an obstacle")
    app.click(app.pixel((0.7, -0.35, 0)))
    app.session.studies.stop()
    assert app.scene.studies[0].surface.obstacle == 0
    app.type_into(app.fields["Spacing"], "0.2mm")
    finished(app)
    panel = app.panel("reach")
    assert "Choose a wider one" in panel.summary.text()
    app.press(panel.buttons["Hide"])
    assert app.scene.studies and app.session.studies.results is None
    panel.chooser.activated.emit(0)
    app.settle()
    app.press(panel.buttons["Delete"])
    assert not app.scene.studies and panel.buttons["Draw a tray"].isVisible()


def test_a_broken_motion_is_marked_mended_and_exported_at_a_chosen_speed(app, tmp_path):
    robot, elbow = flat_arm([0.5, 0.5]).with_limits({"j1": (-1, 1.2)}), math.acos(0.8)
    target = ikspark.Target("tip", (0.6, 0.6, 0), path=[ikspark.Waypoint((0.8, 0, 0))])
    start, options = {"j1": elbow, "j2": -2 * elbow}, ikspark.Options(time_limit=600)
    app.session.open(ikspark.Scene(robot, [target], start=start, solver=options))
    app.settle()
    app.timeline.follow_end()
    app.settle()
    assert "Joint limit here" in app.view.tags
    app.answer("Start from that posture", within=app.window)
    assert app.session.solving.result.status == "solved"
    app.command("The motion…")
    dialog = app.dialog(QInputDialog)
    dialog.setIntValue(10)
    dialog.accept()
    app.choose_file(tmp_path / "motion.yaml")
    points = yaml.safe_load((tmp_path / "motion.yaml").read_text())["points"]
    assert 0.03 < np.abs([point["velocities"] for point in points]).max() <= 0.1
    assert "no acceleration limit" in app.notices
    seen = []
    app.drag_arrow(0, -0.05, steps=3, each=lambda: seen.append(app.notices))
    assert all(seen) and not app.notices, "it outlasts the drag, but not the motion that it timed"
