"""The Study submenu of Add."""

from functools import partial

from PySide6.QtWidgets import QMenu

from ikspark_gui.actions import studying
from ikspark_gui.actions.commands import Command
from ikspark_gui.panels.study import CSV, REPORT, SLICES, STARTERS, StudyPanel
from ikspark_gui.window.menus.parts import WindowParts


def fill_study(window: WindowParts, menu: QMenu) -> None:
    session, dialogs, runner = window.session, window.dialogs, window.session.studies
    view = window.view

    def draw(tool: str) -> partial[None]:
        return partial(studying.draw_study, session, view, tool)

    def show_panel() -> None:
        window.docks.show("reach")

    def place_the_base() -> None:
        show_panel()
        if isinstance(panel := window.docks.panel("reach"), StudyPanel):
            panel.search_for_a_base()

    def has_verdicts() -> bool:
        return studying.has_verdicts(session)

    starts = (
        draw("tray"),
        draw("volume"),
        draw("surface"),
        partial(studying.choose_table, session, dialogs),
    )
    starters = zip(STARTERS.items(), starts, strict=True)
    window.commands.add(menu, *(Command(text, run, tip=tip) for (text, tip), run in starters))
    slices = (
        Command(text, partial(studying.add_slice, session, axis)) for text, axis in SLICES.items()
    )
    window.commands.add(menu.addMenu("Reachability slice"), *slices)
    window.commands.add(
        menu,
        None,
        Command("Show the studies", show_panel),
        Command("Find where the base should stand", place_the_base, enabled=lambda: runner.study),
        None,
        Command(REPORT, partial(studying.save_report, session, dialogs), enabled=has_verdicts),
        Command(CSV, partial(studying.export_verdicts, session, dialogs), enabled=has_verdicts),
    )
    runner.laid.connect(show_panel)
    runner.floor_begun.connect(
        lambda corners: view.look_from(view.study.over_the_floor(view.camera, corners))
    )
