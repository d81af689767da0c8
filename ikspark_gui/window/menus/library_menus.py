"""The Examples menu."""

from functools import partial

from PySide6.QtWidgets import QMenu

from ikspark.formats.scenes.scene_file import example_titles
from ikspark_gui.actions.commands import Command
from ikspark_gui.state.session import FIRST_SCENE
from ikspark_gui.window.menus.parts import WindowParts


def fill_examples(window: WindowParts, menu: QMenu) -> None:
    """Add the bundled scenes, and the way to the published robots."""
    opener, titles = window.opener, example_titles()
    first = Command(titles.pop(FIRST_SCENE), partial(opener.open, FIRST_SCENE))
    window.commands.add(
        menu,
        first,
        None,
        *(Command(title, partial(opener.open, name)) for name, title in titles.items()),
        None,
    )
    window.commands.add(menu, Command("More robots…", opener.choose_robot))
