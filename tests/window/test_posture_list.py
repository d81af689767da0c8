"""Listing a pose's postures and choosing one; swinging a redundant arm with the hand held still."""

import math
from dataclasses import replace

import numpy as np
import pytest
from driver import LEFT, NO_KEY, point, until
from numpy.testing import assert_allclose
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from robots import flat_arm, moved

from ikspark import Cuboid, Scene, Target, load_scene
from ikspark.checking.posture import check_posture
from ikspark.postures.choices import Listing, list_postures
from ikspark_gui.panels.posture_list import summary
from ikspark_gui.state import posture_choices
from ikspark_gui.state.posture_choices import Progress
from ikspark_gui.viewport.posture_ghosts import ghosts_of


@pytest.fixture(autouse=True)
def tree_in_front(app):
    yield
    app.panel("scene")
    assert not app.session.postures.is_watched, "nothing is searched for behind another tab"


def row_of(panel, start):
    rows, count = panel.rows, len(panel.session.postures.candidates)
    return next(k for k in range(count) if rows.title(k).startswith(start))


def hover(panel, row):
    window, spot = panel.window(), panel.rows.box(row).center().toPoint()
    QTest.mouseMove(window.windowHandle(), panel.rows.mapTo(window, spot))


def click(app, panel, row):
    QTest.mouseClick(panel.rows, LEFT, NO_KEY, panel.rows.box(row).center().toPoint())
    app.settle()


def elbow_rise(app):
    """How far the UR5's elbow is above the middle of its shoulder and its wrist."""
    poses = app.session.display.shown.poses
    heights = [poses[link][2, 3] for link in ("upper_arm_link", "forearm_link", "wrist_1_link")]
    return heights[1] - (heights[0] + heights[2]) / 2


def test_the_postures_are_listed_and_elbow_up_is_chosen(app):
    scene = load_scene("ur5_bin")
    app.session.open(replace(scene, obstacles=(), attached=(), self_collision=False))
    app.settle()
    app.press(app.window.banners.posture_buttons.listing)
    panel, choices = app.window.docks.panel("postures"), app.session.postures
    assert panel.summary.text().startswith("8 postures") and not panel.self_motion.isVisible()
    assert len({panel.rows.title(k) for k in range(8)}) == 8 and len(ghosts_of(app.session)) == 7

    click(app, panel, row_of(panel, "Front, elbow down"))
    down = app.document.posture
    assert elbow_rise(app) < 0
    up = row_of(panel, "Front, elbow up")
    hover(panel, up)
    assert [posture for posture, _ in ghosts_of(app.session)] == [choices.candidates[up].joints]
    assert app.document.posture == down, "pointing changes nothing"
    click(app, panel, up)
    assert elbow_rise(app) > 0 and "Solved" in app.banner
    assert_allclose(app.tool_pose(), app.scene.targets[0].pose, atol=1e-6)
    app.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    app.settle()
    assert app.document.posture == down and "Solved" in app.banner


def test_barred_postures_say_why_and_the_list_follows_a_drag(app):
    app.open("ur5_bin")
    panel, choices = app.panel("postures"), app.session.postures
    posture, barred = app.document.posture, row_of(panel, "Rear, elbow down")
    assert "hits" in choices.candidates[barred].barred and "barred" in panel.summary.text()
    hover(panel, barred)
    app.settle()
    assert choices.candidates[barred].barred in app.view.tags
    click(app, panel, barred)
    assert app.document.posture == posture

    start = app.scene.targets[0].position
    app.drag_arrow(2, 0.06, steps=2, release=False)
    until(lambda: app.scene.targets[0].position[2] > start[2] + 0.05)
    until(lambda: choices.progress is not Progress.STALE and not app.session.solving.is_solving)
    assert app.document.gesture is not None
    for candidate in choices.candidates:
        assert check_posture(app.scene, candidate.joints).position_error < 1e-6
    QTest.mouseRelease(app.view.overlay, LEFT)


def test_a_list_is_proved_complete_until_the_target_moves(app):
    scene = load_scene("planar2")
    app.session.open(replace(scene, solver=replace(scene.solver, time_limit=1000)))
    panel = app.panel("postures")
    until(lambda: "2 postures: all there are (proved)" in panel.summary.text())
    choices, seen = app.session.postures, []
    choices.changed.connect(note := lambda: seen.append(choices.progress))
    app.drag_arrow(0, -0.05, steps=2, release=False)
    until(lambda: Progress.STALE in seen and choices.progress is Progress.PROVED)
    choices.changed.disconnect(note)
    assert app.document.gesture is not None, "the proof arrives once the mouse rests"
    QTest.mouseRelease(app.view.overlay, LEFT)
    app.settle()
    until(lambda: "all there are (proved)" in panel.summary.text())
    before = app.document.posture["elbow"]
    app.key(Qt.Key.Key_N)
    assert app.document.posture["elbow"] == pytest.approx(-before, abs=1e-4)


def test_postures_keep_their_numbers_and_merge_at_the_edge_of_the_workspace(app):
    app.session.open(moved(load_scene("planar2"), position=(0.8, 0, 0)))
    panel, choices, lists = app.panel("postures"), app.session.postures, []

    places = [None]

    def note_the_list():
        until(lambda: app.scene.targets[0].position != places[-1])
        places.append(app.scene.targets[0].position)
        until(lambda: choices.progress is not Progress.STALE)
        lists.append({c.number: (c.joints["elbow"] > 0, c.merges_with) for c in choices.distinct})

    note_the_list()
    assert any(tag.startswith(("1  elbow", "2  elbow")) for tag in app.view.tags)
    app.drag_arrow(0, 0.14, steps=4, release=False, each=note_the_list)
    assert lists[-1] == {} and "Merged and vanished: 1 with 2" in summary(app.session)
    assert len({each[1][0] for each in lists if each}) == 1, "number 1 stays on its side"
    QTest.mouseRelease(app.view.overlay, LEFT)
    app.settle()
    app.document.edit(moved(app.scene, position=(0.8995, 0, 0)), "Move")
    app.settle()
    note_the_list()
    assert lists[-1] == {1: (lists[0][1][0], 2), 2: (lists[0][2][0], 1)}
    assert "almost merged with 2" in panel.rows.detail(choices.distinct[0])


def test_a_tick_lists_the_windings_and_a_click_takes_one(app):
    app.session.open(Scene(flat_arm([0.5, 0.4], limit=5), [Target("tip", (0.5, 0.4, 0))]))
    panel, choices = app.panel("postures"), app.session.postures
    QTest.mouseClick(panel.windings, LEFT, NO_KEY, point((8, panel.windings.height() / 2)))
    until(lambda: len(choices.candidates) > 2)
    row = next(k for k, each in enumerate(choices.candidates) if each.wound == ("j1",))
    click(app, panel, row)
    assert app.document.posture == choices.candidates[row].joints and "Solved" in app.banner
    assert [choices.is_on_screen(each) for each in choices.candidates].count(True) == 1
    assert "With whole turns" in panel.summary.text() and len(ghosts_of(app.session)) == 1


def test_a_posture_that_only_the_proof_finds_joins_the_list(app, monkeypatch):
    def without_the_last(scene, seeds, before, *more, **how):
        found = list_postures(scene, seeds, before, *more, **how)
        return found if len(seeds) > 1 else replace(found, candidates=found.candidates[:1])

    monkeypatch.setattr(posture_choices, "list_postures", without_the_last)
    scene = load_scene("planar2")
    app.session.open(replace(scene, solver=replace(scene.solver, time_limit=1000)))
    panel = app.panel("postures")
    until(lambda: "2 postures: all there are (proved)" in panel.summary.text())


def test_the_slider_swings_the_elbow_and_stops_where_the_track_is_cut(app):
    panel, choices = app.panel("postures"), app.session.postures
    slider, motion, before = panel.self_motion.slider, choices.motion, app.document.posture
    assert slider.isVisible() and "Infinitely many" in panel.summary.text()
    assert {"free", "limit"} <= {motion.kind_at(k) for k in range(motion.last)}
    barred = [k for k in range(motion.last) if motion.kind_at(k) != "free"]
    cut = min(barred, key=lambda k: abs(k - motion.origin))
    way = 1 if cut > motion.origin else -1  # the curve may be traced in either direction

    def at(place):
        return point((slider.x_of(place), 10))

    QTest.mousePress(slider, LEFT, NO_KEY, at(motion.origin))
    QTest.mouseMove(slider, at(cut - 3 * way))
    swung = app.document.posture
    assert max(abs(swung[name] - before[name]) for name in before) > 0.1
    QTest.mouseMove(slider, at(cut + 2 * way))
    assert choices.place == cut - way and choices.pointed.barred
    QTest.mouseRelease(slider, LEFT, NO_KEY, at(cut + 2 * way))
    app.settle()
    assert_allclose(app.tool_pose(), app.scene.targets[0].pose, atol=1e-6)
    assert "Solved" in app.banner and app.document.history.count() == 1
    assert choices.motion is motion, "the curve is not traced again"
    shown = panel.rows.measured(next(filter(choices.is_on_screen, choices.candidates)))
    assert shown.margin.distance == pytest.approx(app.session.solving.result.limit_margin)


def test_dragging_the_elbow_holds_the_hand_still(app):
    scene, before = app.scene, app.document.posture
    start = app.pixel(app.session.display.shown.poses["right_l3"][:3, 3])
    for shift in ((0, 60), (60, 0), (-60, 0)):  # the arm may be at a limit in one direction
        app.drag(start, start + shift, steps=2, release=False)
        until(lambda: app.session.postures.motion is not None and app.session.is_idle)
        app.view.flush()
        now = app.pixel(app.session.display.shown.poses["right_l3"][:3, 3])
        if math.dist(now, start + shift) < 50:
            break
        app.key(Qt.Key.Key_Escape)
        QTest.mouseRelease(app.view.overlay, LEFT)
        app.settle()
    assert math.dist(now, start + shift) < 50, "the elbow has come nearer the mouse"
    assert app.scene is scene and "Solved" in app.banner
    assert_allclose(app.tool_pose(), scene.targets[0].pose, atol=1e-6)
    app.key(Qt.Key.Key_Escape)
    QTest.mouseRelease(app.view.overlay, LEFT)
    app.settle()
    assert app.document.posture == before and "Solved" in app.banner


def test_a_preference_is_offered_beside_the_verdict(app):
    joints, buttons = app.scene.robot.movable, app.window.banners.posture_buttons

    def margin():
        arm = {j: v for j, v in app.document.posture.items() if j.startswith("right_j")}
        return min(min(v - joints[j].lower, joints[j].upper - v) for j, v in arm.items())

    before, menu = margin(), buttons.prefer.menu()
    assert buttons.prefer.isVisible()
    menu.popup(buttons.prefer.mapToGlobal(point((0, 0))))
    QTest.mouseClick(menu, LEFT, NO_KEY, menu.actionGeometry(buttons.choices["limits"]).center())
    app.settle()
    assert margin() > before + np.radians(1) and "limits" in buttons.prefer.text()


def test_while_a_long_solve_runs_the_colliding_postures_are_shown(app):
    scene = load_scene("planar2")
    x, y, z = scene.targets[0].position
    app.session.open(
        replace(scene, obstacles=(Cuboid((x, y, z), (0.1, 0.1, 0.4), name="post"),)), solve=False
    )
    app.timeline.begin(app.scene)  # a solve that never ends
    until(lambda: len(ghosts_of(app.session)) == 2)
    app.view.flush()
    assert any("hits 'post'" in tag for tag in app.view.tags) and "red ghosts" in app.banner
    app.timeline.begin(None)
    assert not ghosts_of(app.session)


def test_a_list_that_found_nothing_is_made_again_from_the_answer(app, monkeypatch):
    app.open("ur5_bin")
    panel, choices = app.panel("postures"), app.session.postures
    other = next(each for each in choices.usable if not choices.is_on_screen(each))
    with monkeypatch.context() as patch:
        patch.setattr(posture_choices, "list_postures", lambda *_, **__: Listing((), 2, False))
        app.document.edit(replace(app.scene, margin=1e-4), "Margin")
        app.settle()
        assert not choices.usable
        assert not panel.self_motion.isVisible(), "no slider serves two spare freedoms"
    assert choices.take(other)
    app.settle()
    assert choices.usable and "No posture" not in panel.summary.text()
