"""The View and Instruments menus."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from ikspark_gui.actions.commands import Command
from ikspark_gui.panels.docks import INSTRUMENTS, TITLES
from ikspark_gui.viewport.camera import PRESETS
from ikspark_gui.window.menus.navigation import navigation_commands
from ikspark_gui.window.menus.parts import WindowParts


def _switch(
    window: WindowParts, text: str, name: str, keys: str = "", icon: str = "", tip: str = ""
) -> Command:
    look = window.session.look
    state: Callable[[], bool] = partial(getattr, look, name)
    return Command(text, lambda: look.set(name, not state()), keys, icon, tip, checked=state)


def _panel_switch(window: WindowParts, name: str) -> Command:
    docks = window.docks
    docks[name].visibilityChanged.connect(window.commands.invalidate)
    return Command(
        TITLES[name],
        lambda: docks.show(name) if docks[name].isHidden() else docks[name].hide(),
        checked=lambda: not docks[name].isHidden(),
    )


def fill_view(window: WindowParts, menu: QMenu) -> None:
    view, switch = window.view, partial(_switch, window)

    window.commands.add(
        menu,
        *(
            Command(f"{name} view", partial(view.face, name), str(key))
            for key, name in enumerate(PRESETS, 1)
        ),
        Command("Frame everything", view.frame_everything, "F", "fit-to-screen-outline"),
        *navigation_commands(view),
        None,
        switch(
            "Local axes",
            "local_axes",
            "A",
            "axis-arrow",
            "Drag along the thing's own axes, not the world's",
        ),
        switch(
            "Snap",
            "snap",
            "G",
            "magnet",
            "Snap to the grid and to 15 degrees; holding Ctrl does the opposite",
        ),
        None,
        switch(
            "Show the collision shapes",
            "collision_shapes",
            "Shift+C",
            "vector-polygon",
            "Draw the robot as the collision test sees it",
        ),
        switch(
            "Show the clearance",
            "clearance",
            "Shift+D",
            "arrow-expand-horizontal",
            "Draw the line between the two nearest points that must keep apart",
        ),
        switch(
            "Show the manipulability ellipsoid",
            "ellipsoid",
            "Shift+M",
            "ellipse-outline",
            "Draw how fast the tool can move in each direction; it is flat where the arm is "
            "stretched or folded",
        ),
        switch("Show spheres", "spheres", "C"),
        switch("Show regions", "regions"),
        switch("Show unused regions too", "all_regions"),
        switch("Show the rigid ghost", "ghost"),
        switch("Show onion skins", "onion_skins"),
        switch("Colour links as in the plots", "link_colors"),
        None,
        switch("Degrees", "degrees"),
        switch("Millimetres", "millimetres"),
        switch("Dark theme", "dark", "Ctrl+T"),
        switch(
            "Present",
            "presenting",
            "F5",
            "presentation",
            "Full screen, with large type and thick lines",
        ),
        None,
    )
    panels = map(
        partial(_panel_switch, window),
        ("scene", "postures", "kept", "properties", "joints", "solver"),
    )
    window.commands.add(
        menu.addMenu("Panels"),
        *panels,
        None,
        Command("Reset the layout", window.docks.reset),
    )


def fill_instruments(window: WindowParts, menu: QMenu) -> None:
    window.commands.add(menu, *(_panel_switch(window, name) for name in INSTRUMENTS))
