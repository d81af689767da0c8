"""The View menu's commands for those who have no mouse wheel."""

from ikspark_gui.actions.commands import Command
from ikspark_gui.viewport.scrolling import scrolling_pans, set_scrolling_pans
from ikspark_gui.viewport.view import View

_ZOOM_STEP = 1.25


def navigation_commands(view: View) -> list[Command]:
    """Return the commands to zoom by key, and to choose what two fingers on a trackpad do."""
    session = view.session

    def zoom(factor: float) -> None:
        view.look_from(view.camera.zoomed(factor, view.camera.centre))

    return [
        Command("Zoom in", lambda: zoom(1 / _ZOOM_STEP), "+ ="),
        Command("Zoom out", lambda: zoom(_ZOOM_STEP), "-"),
        Command(
            "Scrolling pans",
            lambda: set_scrolling_pans(session, not scrolling_pans(session)),
            tip="For a trackpad on Windows or X11: two fingers pan, and a pinch zooms",
            checked=lambda: scrolling_pans(session),
        ),
    ]
