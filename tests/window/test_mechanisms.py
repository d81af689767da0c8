"""Closed chains and robots by name, in the window."""

import pytest
from driver import LEFT, NO_KEY, until
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from ikspark.model.linkage import Linkage
from ikspark_gui.actions.robot_list import RobotList

pytestmark = pytest.mark.usefixtures("unpainted")


def test_a_motor_moves_the_linkage_and_a_click_changes_its_assembly_mode(app):
    app.open("five_bar")
    before, rows = app.document.posture, app.panel("postures").assembly.rows
    app.type_into(app.panel("joints").form.fields["left_motor"].field, "10")
    moved, upper = app.document.posture, app.tool_pose()[1, 3]
    assert moved["right_motor"] == before["right_motor"] and Linkage(app.scene).is_closed(moved)
    assert moved["right_elbow"] != before["right_elbow"] and rows.count() == 2
    other = next(row for row in map(rows.item, range(2)) if not row.isSelected())
    QTest.mouseClick(rows.viewport(), LEFT, NO_KEY, rows.visualItemRect(other).center())
    app.settle()
    assert app.document.posture["left_motor"] == moved["left_motor"]
    assert app.tool_pose()[1, 3] < upper - 0.3


def test_a_robot_is_found_in_the_list_and_downloaded_at_the_second_try(app, menagerie):
    hidden = menagerie.rename(menagerie.with_name("elsewhere"))
    app.menu("File", "Open robot…")
    robots = app.dialog(RobotList)
    QTest.keyClicks(robots.search, "no such thing")
    QTest.keyClick(robots.search, Qt.Key.Key_Return)
    assert robots.isVisible() and not robots.shown()
    robots.search.clear()
    QTest.keyClicks(robots.search, "gen3 kinova")
    assert [robots.shown()[0].text(k) for k in range(3)] == ["Kinova Gen3", "Kinova", "arm"]
    QTest.keyClick(robots.search, Qt.Key.Key_Return)
    assert "could not be fetched" in app.dialog(QMessageBox).text()
    hidden.rename(menagerie)
    app.answer("Try again")
    until(lambda: app.scene.robot.source.reference == "menagerie:kinova_gen3")
    app.settle()
    assert "Solved" in app.banner


def test_a_loop_in_doubt_is_asked_about(app, write):
    from formats.test_urdf_loops import CLOSING, five_bar

    app.open(write("cad.urdf", five_bar(ends=CLOSING)))
    assert "how a loop closes" in app.banner
    app.press(app.offers["Spherical"])
    assert [loop.kind for loop in app.scene.closures] == ["ball"]
    assert "Undecided" not in app.banner
