"""A robot that cannot be tested whole, and the window's ways on."""

from dataclasses import replace

import numpy as np
import pytest
from formats.ros_files import ENDS, block, lever, manifest
from PySide6.QtWidgets import QInputDialog

from ikspark import Cuboid, Scene, Target, load_robot, solve

pytestmark = pytest.mark.usefixtures("unpainted")
BOOM = (
    '<visual><origin xyz="0.25 0 0"/><geometry><box size="0.4 0.04 0.04"/></geometry></visual>'
    '<collision><geometry><mesh filename="package://far/boom.stl"/></geometry></collision>'
)
PLATE = Cuboid((0.25, 0, 0), (0.02, 0.2, 0.2), name="plate")


@pytest.fixture
def lost(app, write):
    robot = load_robot(write("a/b/c/r.urdf", lever(body=BOOM)))
    app.session.open(Scene(robot, [Target("tool", (0.5, 0, 0))], obstacles=[PLATE]))
    app.settle()
    assert "cannot be tested" in app.banner and "boom.stl" in app.banner
    return app


def test_each_way_on_has_a_button_and_can_be_undone(lost, write, tmp_path):
    app = lost
    app.press(app.offers["Use the visual shape"])
    assert app.session.solving.result.proof.kind == "blocked"
    app.document.history.undo()
    app.settle()
    app.press(app.offers["Leave the link out"])
    assert (
        app.scene.robot.link_shapes == (("lever", "none"),) and "leaves 'lever' out" in app.banner
    )
    app.document.history.undo()
    app.settle()
    write("meshes/boom.stl", block())
    app.press(app.offers["Find the folder…"])
    app.choose_file(tmp_path / "meshes")
    assert app.session.solving.result.status == "solved" and not app.scene.robot.link_shapes


def test_a_target_still_poses_the_robot(lost):
    place = (0.5 * np.cos(1), 0.5 * np.sin(1), 0)
    lost.document.edit(replace(lost.scene, targets=[Target("tool", place)]), "Move")
    lost.settle()
    assert lost.tool_pose()[:3, 3] == pytest.approx(place, abs=1e-4)
    assert lost.session.solving.result.status == "undecided"


def test_a_package_with_two_urdfs_is_asked_about(app, write, tmp_path):
    write("p/package.xml", manifest("p"))
    write("p/urdf/arm.urdf", lever(ENDS.replace("2", "1")))
    write("p/urdf/arm.old.urdf", lever())
    app.open(tmp_path / "p")
    dialog = app.dialog(QInputDialog)
    assert dialog.comboBoxItems() == ["urdf/arm.old.urdf", "urdf/arm.urdf"]
    dialog.setTextValue("urdf/arm.urdf")
    dialog.accept()
    app.settle()
    assert app.scene.robot.joints["pivot"].upper == 1


def test_a_base_that_is_sunk_in_a_table_can_be_stood_on_it(app):
    app.window.opener.open_robot("ur5")
    app.settle()
    table = Cuboid((0, 0, -0.04), (0.3, 0.3, 0.1), name="table")
    app.document.edit(replace(app.scene, obstacles=[table]), "Add")
    app.settle()
    assert "sunk in 'table'" in app.banner and "Allow this contact" in app.offers
    assert [len(remedy.allow) for remedy in solve(app.scene, explain=True).remedies] == [1]
    app.press(app.offers["Stand it on top"])
    assert app.scene.base.position[2] == pytest.approx(0.01, abs=1e-3) and "Solved" in app.banner
