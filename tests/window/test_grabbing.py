"""Dragging things by their bodies rather than by their handles."""

from dataclasses import replace

import numpy as np
import pytest
from driver import NO_KEY, point
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from ikspark.editing.edits import Selection
from ikspark.model.obstacles import Cuboid
from ikspark_gui.viewport.gizmo import handle_under

pytestmark = pytest.mark.usefixtures("unpainted")


def acts_of_drag(app, start, by):
    acts, camera = set(), app.view.camera
    assert handle_under(app.view.handles(), start) is None
    connection = app.session.acted.connect(acts.add)
    app.drag(start, start + by, steps=3)
    app.session.acted.disconnect(connection)
    assert app.view.camera.azimuth == camera.azimuth
    return acts


def test_any_link_drags_a_lone_target_and_a_click_still_selects(app):
    app.open("planar2")
    start = app.pixel((app.session.display.shown.poses["upper_arm"] @ (0.25, 0, 0, 1))[:3])
    app.click(start)
    assert app.document.selection.link == "upper_arm" and not app.document.is_modified
    before = app.pixel(app.scene.targets[0].position)
    assert acts_of_drag(app, start, (-30, 20)) == {"drag target"}
    assert app.pixel(app.scene.targets[0].position) - before == pytest.approx((-30, 20), abs=1)
    assert "Solved" in app.banner and app.document.history.count() == 1


@pytest.mark.parametrize("example", ["baxter", "stewart_griffis"])
def test_a_prop_or_a_platform_drags_its_target(app, example):
    app.open(example)
    centre, before = app.pixel(app.scene.targets[0].position), app.scene.targets
    pick = app.view.pick_prop if example == "baxter" else app.view.pick_link
    around = (centre + np.array([x, y]) for x in range(-40, 41, 8) for y in range(-24, 25, 8))
    start = next(p for p in around if handle_under(app.view.handles(), p) is None and pick(p))
    assert acts_of_drag(app, start, (0, -12)) == {"drag target"} and app.scene.targets != before


def test_an_obstacle_slides_level_and_the_middle_button_orbits_over_it(app):
    box = Cuboid((0.2, -0.55, 0.1), (0.2, 0.2, 0.2))
    app.document.edit(replace(app.scene, obstacles=(box,)), "Add")
    app.settle()
    assert acts_of_drag(app, app.pixel(box.center), (-30, 0)) == {"drag obstacle"}
    moved = app.scene.obstacles[0].center
    assert moved != box.center and moved[2] == pytest.approx(0.1)
    assert app.document.selection == Selection("obstacle", 0)
    start, azimuth, overlay = app.pixel(moved), app.view.camera.azimuth, app.view.overlay
    QTest.mousePress(overlay, Qt.MouseButton.MiddleButton, NO_KEY, point(start))
    QTest.mouseMove(overlay, point(start + np.array([20, 0])))
    QTest.mouseRelease(overlay, Qt.MouseButton.MiddleButton, NO_KEY, point(start))
    assert app.view.camera.azimuth < azimuth and app.scene.obstacles[0].center == moved
