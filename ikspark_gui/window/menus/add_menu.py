"""The Add menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from ikspark.geometry.exact.mesh_files import MESH_ENDINGS
from ikspark_gui.actions import arranging, scene_commands, tools, waypoints
from ikspark_gui.actions.commands import Command
from ikspark_gui.window.menus.parts import WindowParts

_TOOLS = (
    ("Select", "select", "V", "cursor-default-outline", "Select and drag things"),
    ("Box", "obstacle", "B", "cube", "Draw an obstacle: its footprint, then its height"),
    ("Cylinder", "cylinder", "Y", "cylinder", "Draw an obstacle: its radius, then its height"),
    (
        "Sphere obstacle",
        "ball",
        "O",
        "circle-outline",
        "Draw a round obstacle: drag out its radius",
    ),
    ("Region", "region", "R", "cube-scan", "Draw a free region that the spheres must stay in"),
    ("Collision sphere", "sphere", "S", "sphere", "Click a link to attach a collision sphere"),
    ("Loop", "loop", "L", "link-variant", "Close a loop by picking two links"),
    ("Contact", "contact", "", "gesture-tap", "Keep a point of a link on an obstacle's face"),
)
_FURNITURE_ICONS = {"table": "table-furniture", "bin": "tray", "shelf": "bookshelf"}


def fill_add(window: WindowParts, menu: QMenu) -> None:
    session, view = window.session, window.view
    add_mesh = partial(scene_commands.add_mesh, session)

    def in_use(tool: str) -> bool:
        return view.tool.name == tool

    modes = [
        Command(
            text,
            partial(view.use_tool, tool),
            key,
            icon,
            tip,
            checked=partial(in_use, tool),
            is_tool=True,
        )
        for text, tool, key, icon, tip in _TOOLS
    ]
    window.commands.add(None, modes[0])
    window.commands.add(
        menu,
        Command("Target", lambda: scene_commands.add_target(session), "T", tip="Add a target"),
        Command(
            "Waypoint",
            partial(waypoints.add_waypoint, session),
            "W",
            tip="Keep the target's pose as a waypoint, or insert one after the selected waypoint",
            enabled=lambda: session.scene.targets,
        ),
        Command(
            "Waypoints from the kept postures",
            partial(waypoints.move_through_kept, session),
            enabled=partial(waypoints.can_move_through_kept, session),
        ),
        Command(
            "Waypoints from a table…",
            partial(waypoints.choose_table, session, window.dialogs),
            enabled=lambda: session.scene.targets,
        ),
        None,
        *(
            Command(
                kind.capitalize(), partial(_furnish, window, kind), icon=icon, tip=f"Add a {kind}"
            )
            for kind, icon in _FURNITURE_ICONS.items()
        ),
        None,
        *modes[1:4],
        Command(
            "Mesh…",
            partial(_choose_mesh, window, partial(add_mesh, held=False)),
            tip="An obstacle from a file",
        ),
        Command("Random clutter…", partial(_ask_clutter_seed, window)),
        None,
    )
    window.commands.add(
        menu.addMenu("Tool"),
        *(
            Command(f"{name} tool", partial(tools.add_tool, session, shape))
            for shape, name in (("cylinder", "Cylinder"), ("box", "Box"), ("ball", "Sphere"))
        ),
        Command("Mesh tool…", partial(_choose_mesh, window, partial(tools.add_mesh_tool, session))),
    )
    window.commands.add(
        menu.addMenu("Held thing"),
        *(
            Command(
                f"Held {shape.replace('ball', 'sphere')}",
                partial(scene_commands.add_held, session, shape),
            )
            for shape in ("box", "cylinder", "ball")
        ),
        Command("Held mesh…", partial(_choose_mesh, window, partial(add_mesh, held=True))),
    )
    window.commands.add(menu, None, *modes[4:])


def _furnish(window: WindowParts, kind: str) -> None:
    window.view.use_tool("select")
    arranging.add_furniture(window.session, kind)
    window.view.frame_everything()


def _choose_mesh(window: WindowParts, chosen: Callable[[Path], None]) -> None:
    filters = f"Meshes ({' '.join(f'*{e} *{e.upper()}' for e in MESH_ENDINGS)})"
    window.dialogs.open_file("A mesh", filters, chosen)


def _ask_clutter_seed(window: WindowParts) -> None:
    dialog = window.dialogs.value_dialog(
        "Random clutter", "Boxes are scattered clear of the posture on screen. Seed:"
    )
    dialog.setIntValue(1)
    dialog.setIntRange(0, 999_999)
    dialog.intValueSelected.connect(partial(scene_commands.add_clutter, window.session))
    dialog.open()
