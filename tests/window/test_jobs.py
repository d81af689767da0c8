"""A roboticist's ordinary jobs, each with real Qt events from an empty scene to the exported file.

What was exported is checked against the saved scene by the library, without the window.
"""

import json
import sys
from dataclasses import replace

import numpy as np
import pytest
from driver import CTRL, SHIFT, until
from numpy.testing import assert_allclose
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

import ikspark
from ikspark.checking.posture import check_posture
from ikspark.editing.edits import Selection
from ikspark.model.configuration import labels_of
from ikspark_gui.actions import gallery
from ikspark_gui.actions.robot_list import RobotList

pytestmark = pytest.mark.usefixtures("unpainted")
Key = Qt.Key
TABLE_TOP = 0.4


@pytest.fixture
def app(shared_app):
    shared_app.dismiss_dialogs()
    shared_app.document.history.setClean()
    shared_app.menu("File", "New scene with", "UR5 (six joints)")
    assert not shared_app.scene.obstacles
    yield shared_app
    assert not shared_app.errors


def exported(app, folder):
    """The saved scene, and the exported posture, which must solve it."""
    app.key(Key.Key_S, CTRL | SHIFT)
    app.choose_file(folder / "cell.json")
    app.key(Key.Key_E, CTRL)
    app.choose_file(folder / "posture.json")
    scene = ikspark.load_scene(folder / "cell.json")
    posture = json.loads((folder / "posture.json").read_text())
    assert posture["status"] == "solved"
    assert check_posture(scene, posture["joints"]).solves(1e-6)
    return scene, posture["joints"]


def type_vector(app, label, *texts):
    for axis, text in enumerate(texts):
        if text:
            app.type_into(app.fields[label][axis], text)


def draw_box(app, first, second, base, height):
    app.key(Key.Key_B)
    app.drag(app.pixel((*first, base)), app.pixel((*second, base)), steps=2)
    app.click(app.pixel((*second, base + height)))
    app.settle()


def corners(scene, group):
    signs = np.array(np.meshgrid(*[(-0.5, 0.5)] * 3)).reshape(3, -1).T
    boxes = [box for box in scene.obstacles if box.group == group]
    return np.concatenate([signs * b.size @ b.pose[:3, :3].T + b.center for b in boxes])


def test_a_table_and_a_bin_are_built_and_the_bin_is_moved_and_turned_as_one(app, tmp_path):
    app.menu("Add", "Table")
    app.click_row(Selection("group", group="table"), column=1)
    table, (x, y, _) = app.scene.obstacles, app.scene.obstacles[0].center
    for first, second in (
        ((-0.15, -0.4), (-0.13, -0.1)),
        ((0.13, -0.4), (0.15, -0.1)),
        ((-0.13, -0.12), (0.13, -0.1)),
        ((-0.13, -0.4), (0.13, -0.38)),
    ):
        draw_box(app, np.add(first, (x, y)), np.add(second, (x, y)), TABLE_TOP, 0.08)
    app.click_row(Selection("obstacle", 5))
    app.click_row(Selection("obstacle", 8), SHIFT)
    app.key(Key.Key_G, CTRL)
    app.type_into(app.fields["Name"], "bin")
    before = corners(app.scene, "bin")
    assert len(before) == 4 * 8

    app.click_row(Selection("group", group="table"))
    grip = np.add(app.scene.obstacles[8].center, (0, 0, 0.02))
    app.drag(app.pixel(grip), app.pixel(grip + np.array([0, 0.4, 0])), steps=3)
    assert_allclose(corners(app.scene, "bin") - before, [(0, 0.4, 0)] * 32, atol=0.03)
    moved, ring = corners(app.scene, "bin"), app.handle("ring", 2).pixels
    app.drag(ring[14], ring[30], steps=3)
    turned = corners(app.scene, "bin")
    assert_allclose(*(np.linalg.norm(c[:, None] - c, axis=2) for c in (moved, turned)), atol=1e-9)
    assert_allclose(turned[:, 2], before[:, 2], atol=1e-9)
    assert abs(turned - moved).max() > 0.1

    spot = app.pixel((x + 0.35, y - 0.55, TABLE_TOP))
    app.drag(spot, spot + np.array([30, 0]), steps=2)
    scene, _ = exported(app, tmp_path)
    assert scene.obstacles[:5] == table and all(box.locked for box in table)
    assert_allclose(corners(scene, "bin"), turned)


def test_a_part_is_picked_up_carried_over_a_wall_and_put_down(app, tmp_path):
    app.menu("Add", "Bin")
    type_vector(app, "Position x, y, z", "500mm", "0.3")
    draw_box(app, (0.45, -0.25), (0.51, -0.19), 0, 0.06)
    part = app.scene.obstacles[-1]
    app.press(app.fields["Pick it up"])
    (held,) = app.scene.attached
    pose = app.scene.robot.link_poses(app.document.posture)[held.link] @ held.solid.pose
    assert "Solved" in app.banner
    assert_allclose(pose, part.pose, atol=1e-5)

    app.drag_arrow(1, 0.1 - part.center[1], steps=2)
    assert app.session.solving.result.proof, "it cannot be carried through the wall"
    app.key(Key.Key_Z, CTRL)
    app.settle()
    for axis, metres in ((2, 0.2), (1, 0.3 - part.center[1]), (2, -0.15)):
        app.drag_arrow(axis, metres, steps=2)
        assert "Solved" in app.banner
    app.press(app.offers["Put it down"])
    assert_allclose(app.scene.obstacles[-1].center, (0.48, 0.3, 0.08), atol=0.025)
    app.press(app.fields["Drop"])
    scene, _ = exported(app, tmp_path)
    placed = scene.obstacles[-1]
    assert not scene.attached and (placed.name, placed.size) == (part.name, part.size)
    assert placed.center[2] - placed.size[2] / 2 == pytest.approx(0.01, abs=1e-5)


def test_poses_are_taught_with_a_tool_in_one_configuration_and_moved_through(app):
    posture = app.document.posture
    app.menu("Add", "Tool", "Cylinder tool")
    app.type_into(app.fields["Length"], "15cm")
    assert app.document.posture == pytest.approx(posture, abs=1e-4), "the robot stays still"
    app.press(app.fields["Drag it"])
    app.drag_arrow(0, 0.05, steps=2)
    assert app.document.posture == pytest.approx(posture, abs=1e-4)
    assert app.scene.targets[0].offset.position[:2] != pytest.approx((0, 0), abs=0.02)
    app.press(app.fields["At the tip"])
    assert_allclose(app.scene.targets[0].offset.position, (0, 0, 0.15), atol=1e-3)
    app.press(app.fields["Done"])

    app.key(Key.Key_K, SHIFT)
    app.choose(app.fields["Shoulder"], "Rear")
    for axis in (2, 1, None):
        app.command("Keep the posture")
        if axis:
            app.drag_arrow(axis, 0.06, steps=2)
    app.press(app.panel("kept").move_through)
    result = app.session.solving.result
    assert result.motion == tuple(kept.joints for kept in app.scene.postures)
    assert {labels_of(app.scene, q)[:2] for q in result.trajectory} == {("rear", "elbow up")}

    app.click_row(Selection("waypoint", 0, 0))
    app.command("Waypoint")
    app.type_into(app.fields["Name"], "via")
    app.choose(app.fields["Move here"], "Straight")
    app.press(app.fields["Later"])
    stops = [(stop.name, stop.move) for stop in app.scene.targets[0].stops]
    assert stops[1:3] == [("posture 2", "joint"), ("via", "straight")] and "Solved" in app.banner


def test_only_what_the_hand_reaches_is_picked_up_and_only_that_is_put_down(app):
    near, far = (ikspark.Cuboid((x, -0.2, 0.03), (0.06,) * 3, name=f"at {x}") for x in (0.45, 1.6))
    app.document.edit(replace(app.scene, obstacles=(near, far)), "Add boxes")
    app.command("Held cylinder")
    for index, held in ((1, 1), (0, 2)):
        app.click_row(Selection("obstacle", index))
        app.press(app.fields["Pick it up"])
        assert len(app.scene.attached) == held
    app.press(app.offers["Put it down"])
    assert [item.solid.name for item in app.scene.attached] == ["part"]
    assert_allclose(app.scene.obstacles[-1].center, near.center, atol=1e-4)
    assert "Put it down" not in app.offers


def test_the_robot_is_dragged_onto_the_table_and_then_hung_from_the_ceiling(app, tmp_path):
    app.menu("Add", "Table")
    targets, (x, y, _) = app.scene.targets, app.scene.obstacles[0].center
    grip = np.array([0, -0.05, 0.01])
    app.drag(app.pixel(grip), app.pixel(grip + np.array([x, y, TABLE_TOP])), steps=3)
    assert_allclose(app.scene.base.position[:2], (x, y), atol=0.1)
    assert app.scene.base.position[2] == pytest.approx(TABLE_TOP) and app.scene.targets == targets
    app.press(app.offers["Bring the target along"])
    assert "Solved" in app.banner

    app.click_row(Selection("robot"))
    app.choose(app.fields["Mounted"], "From a ceiling")
    type_vector(app, "Base x, y, z", "", "", "1.5m+20cm")
    app.press(app.offers["Bring the target along"])
    scene, joints = exported(app, tmp_path)
    base = scene.robot.link_poses(joints)[scene.robot.root]
    assert (base[2, 2], base[2, 3]) == pytest.approx((-1, 1.7))


def test_the_robot_is_stood_on_a_table_beside_the_bin_that_is_there(app, tmp_path):
    app.menu("Add", "Table")
    app.menu("Add", "Bin")
    app.click_row(Selection("group", group="table"))
    app.press(app.fields["Stand robot on it"])
    app.press(app.offers["Bring the target along"])
    scene, _ = exported(app, tmp_path)
    base, table = np.array(scene.base.position), corners(scene, "table")
    assert base[2] == pytest.approx(TABLE_TOP) and "sunk" not in app.banner
    assert (table.min(axis=0) < base - 0.07)[:2].all() and (base + 0.07 < table.max(axis=0))[
        :2
    ].all()
    assert abs(base[1]) > corners(scene, "bin")[:, 1].max() + 0.15


def test_the_gripper_is_allowed_to_touch_the_part_from_the_message(app, tmp_path):
    draw_box(app, (0.45, -0.25), (0.55, -0.15), 0, 0.1)
    app.menu("Edit", "The robot and this obstacle", "Send the tool to it")
    assert "Solved" in app.banner
    type_vector(app, "Position x, y, z", "", "", f"{app.scene.targets[0].position[2]} - 12mm")
    assert app.session.solving.result.proof and "box" in app.banner
    app.press(app.offers["Allow this contact"])
    scene, joints = exported(app, tmp_path)
    assert not check_posture(replace(scene, allowed_contacts=()), joints).solves(1e-6)

    app.click_row(Selection("allowed"))
    app.key(Key.Key_Backspace)
    app.settle()
    assert not app.scene.allowed_contacts and app.session.solving.result.proof


WHEEL = """<link name="{0}">
<collision><geometry><sphere radius="0.05"/></geometry></collision></link>
<joint name="{0}" type="continuous"><parent link="cart"/><child link="{0}"/>
<origin xyz="0 {1} 0.048"/><axis xyz="0 1 0"/></joint>"""
CART = f"""<robot name="cart"><link name="cart"/>
{WHEEL.format("left", 0.3)}{WHEEL.format("right", -0.3)}
<link name="arm"/><joint name="turn" type="continuous"><parent link="cart"/><child link="arm"/>
<origin xyz="0 0 0.3"/><axis xyz="0 0 1"/></joint><link name="tool0"/>
<joint name="mount" type="fixed"><parent link="arm"/><child link="tool0"/><origin xyz="0.4 0 0"/>
</joint></robot>"""


def test_the_wheels_are_allowed_to_touch_the_floor(app, write, tmp_path):
    app.key(Key.Key_O, CTRL | SHIFT)
    app.answer("From a file…", app.dialog(RobotList))
    app.choose_file(write("cart.urdf", CART))
    draw_box(app, (0.1, -0.1), (0.2, 0.0), 0, 0.05)
    type_vector(app, "Centre x, y, z", "0", "0", "-5cm")
    type_vector(app, "Size x, y, z", "2", "2", "10cm")
    assert "Allow these 2 contacts" in app.offers, app.banner
    app.press(app.offers["Allow these 2 contacts"])
    scene, _ = exported(app, tmp_path)
    assert set(map(frozenset, scene.allowed_contacts)) == {
        frozenset((wheel, "box")) for wheel in ("left", "right")
    }


@pytest.fixture
def installer(monkeypatch, tmp_path):
    """installer(code) makes that Python program stand in for pip. It succeeds by making `done`."""
    done = tmp_path / "installed"
    monkeypatch.setattr(gallery, "is_installed", done.exists)

    def use(code):
        command = [sys.executable, "-c", f"import os, sys; done = {str(done)!r}\n{code}"]
        monkeypatch.setattr(gallery, "install_command", lambda: command)

    return use


def open_the_panda(app):
    title = next(t for t in app.window.commands.entries if t.startswith("The Panda reaches"))
    app.menu("File", "Examples", title)
    assert "site-packages" not in app.dialog(QMessageBox).text()
    app.answer("Install and open")


def test_the_panda_example_installs_its_robot_with_one_click(app, installer, tmp_path):
    if not any(d.name == gallery.PACKAGE for d in gallery.importlib.metadata.distributions()):
        pytest.skip("the pretend installer needs the real package to be there already")
    installer(
        "import time; print('Downloading data-6.whl (4.0 MB)')\n"
        "open(os.environ['TMPDIR'] + '/data.whl', 'wb').write(bytes(2_000_000))\n"
        "while not os.path.exists(done): time.sleep(0.02)"
    )
    open_the_panda(app)
    progress = app.dialog(gallery.Installation)
    until(lambda: progress.labelText() == "Downloading: 2 of 4 MB")
    (tmp_path / "installed").touch()
    until(lambda: app.scene.robot.name == "panda")
    app.settle()
    assert exported(app, tmp_path)[0].robot.source.reference == "gallery:panda"


def test_a_failed_install_says_why_and_one_that_hangs_can_be_cancelled(app, installer):
    before = app.scene
    installer("sys.exit('NewConnectionError: no route')")
    open_the_panda(app)
    failure = app.dialog(QMessageBox)
    assert "could not be reached" in failure.text() and "no route" in failure.detailedText()
    installer("import time; time.sleep(1000)")
    app.answer("Try again")
    app.answer("Cancel", app.dialog(gallery.Installation))
    assert app.scene is before and not any(
        box.isVisible() for box in app.window.findChildren(QMessageBox)
    )
