"""The View menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from ikspark_gui.actions.commands import Command
from ikspark_gui.panels.catalogue import EDITORS, INSTRUMENTS, PANELS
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
        PANELS[name].title,
        lambda: docks.show(name) if docks[name].isHidden() else docks[name].hide(),
        checked=lambda: not docks[name].isHidden(),
    )


def fill_view(window: WindowParts, menu: QMenu) -> None:
    view, switch = window.view, partial(_switch, window)
    add, panel = window.commands.add, partial(_panel_switch, window)
    live = (
        "Plot a pass of the method for every edit, and in every frame of a drag. "
        "Off, the toolbar has the tools for building a cell"
    )
    add(menu, switch("Live method", "live", "M", "chart-bell-curve-cumulative", live))
    add(menu.addMenu("&Instruments"), *map(panel, INSTRUMENTS))
    reset = Command("Reset the layout", window.docks.reset)
    add(menu.addMenu("&Panels"), *map(panel, EDITORS), None, reset)
    menu.addSeparator()
    add(
        menu.addMenu("&Camera"),
        *(
            Command(f"{name} view", partial(view.face, name), str(key))
            for key, name in enumerate(PRESETS, 1)
        ),
        None,
        *navigation_commands(view),
    )
    add(
        menu,
        Command("Frame everything", view.frame_everything, "F", "fit-to-screen-outline"),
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
    )
