"""The File menu."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from ikspark.formats.exchange import imports
from ikspark.formats.robots.loading import bundled_robots
from ikspark.formats.scenes.run_file import ENDING
from ikspark_gui.actions.commands import Command
from ikspark_gui.widgets.text import literal
from ikspark_gui.window.menus.export_menu import fill_export
from ikspark_gui.window.menus.parts import WindowParts

_ROBOT_TITLES = {
    "baxter": "Baxter (two arms)",
    "five_bar": "A five-bar linkage",
    "planar2": "A planar arm (two joints)",
    "sawyer": "Sawyer (seven joints)",
    "shadow_hand": "The Shadow hand",
    "stewart_dietmaier": "Dietmaier's Stewart platform",
    "stewart_griffis": "The Griffis-Duffy Stewart platform",
    "ur5": "UR5 (six joints)",
}


def fill_file(window: WindowParts, menu: QMenu, examples: QMenu, export: QMenu) -> None:
    opener, saver, add = window.opener, window.saver, window.commands.add
    everything = (
        f"Scenes, robots and runs (*.json *.zip *.urdf *.URDF *.xacro *.xml *.mjcf *{ENDING})"
    )
    add(
        menu,
        Command("New scene", opener.start_afresh, "Ctrl+N", tip="An empty scene for this robot"),
    )
    add(
        menu.addMenu("New scene with"),
        *(
            Command(_ROBOT_TITLES.get(name, name), partial(opener.open_robot, name))
            for name in bundled_robots()
        ),
    )
    add(
        menu,
        Command("Open…", lambda: opener.choose(everything), "Ctrl+O", "folder-open-outline"),
        Command(
            "Open robot…",
            opener.choose_robot,
            "Ctrl+Shift+O",
            tip="A published robot by its name, or your own URDF, xacro or MJCF file",
        ),
        Command("Open a MoveIt or robot package…", opener.choose_package),
    )
    menu.addMenu(examples)
    recent = menu.addMenu("Open recent")
    recent.aboutToShow.connect(lambda: _list_recent(window, recent))
    add(
        menu,
        Command(
            "Find missing meshes…",
            window.importer.choose_mesh_folder,
            enabled=lambda: window.session.scene.robot.missing_meshes,
        ),
        None,
        Command("Save", saver.save, "Ctrl+S", "content-save-outline"),
        Command("Save as…", saver.save_as, "Ctrl+Shift+S"),
        Command("Pack…", saver.pack, tip="One file with the robot and every mesh, to send on"),
        None,
    )
    readers = (
        (
            "Start posture",
            "Postures (*.json *.csv *.yaml *.yml *.srdf *.xml)",
            imports.import_start,
        ),
        ("Obstacles from MoveIt", "MoveIt scenes (*.scene)", imports.import_obstacles),
        ("Spheres from cuRobo", "cuRobo files (*.yml *.yaml)", imports.import_spheres),
        (
            "Allowed collisions from SRDF",
            "SRDF files (*.srdf *.xacro)",
            imports.import_exempt_pairs,
        ),
    )
    add(
        menu.addMenu("&Import"),
        *(Command(f"{r[0]}…", partial(window.importer.choose_import, *r)) for r in readers),
    )
    menu.addMenu(export)
    fill_export(window, export)
    add(menu, None, Command("Quit", window.frame.close, "Ctrl+Q"))


def _list_recent(window: WindowParts, menu: QMenu) -> None:
    menu.clear()
    for path in window.opener.recent.paths:
        text = literal(f"{Path(path).name}  ({Path(path).parent})")
        menu.addAction(text, partial(window.opener.open, path))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)
