"""The Edit menu, and the right-click menu that shares its commands."""

from collections.abc import Callable
from functools import partial
from typing import cast

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from ikspark.editing import edits
from ikspark_gui.actions import arranging, configuration, scene_commands
from ikspark_gui.actions.commands import Command, Commands
from ikspark_gui.panels.scene_tree import SceneTree
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.allowed_contacts import AllowedContactsDialog, ExemptPairsDialog
from ikspark_gui.window.menus.parts import WindowParts

_RIGHT_CLICK = (
    ("Pick it up", "Put it down", "Send the tool to it", "Drop onto what is below"),
    ("Stand the robot on it", "Hang the robot under it", "Allowed contacts…"),
    ("Group", "Ungroup", "Locked", "Hidden", "Rename"),
    ("Duplicate", "Delete"),
)


def right_click_actions(commands: Commands) -> list[QAction | None]:
    """The commands on the selection, with None for a separator."""
    commands.update()
    return [each for texts in _RIGHT_CLICK for each in (*map(commands.__getitem__, texts), None)]


def fill_edit(window: WindowParts, menu: QMenu) -> None:
    session, history = window.session, window.session.document.history
    window.commands.add(
        menu,
        Command("Undo", history.undo, "Ctrl+Z", "undo", enabled=history.canUndo),
        Command("Redo", history.redo, "Ctrl+Shift+Z Ctrl+Y", "redo", enabled=history.canRedo),
        None,
        *_arranging(window),
        None,
    )
    window.commands.add(menu.addMenu("The robot and this obstacle"), *_with_the_robot(window))
    window.commands.add(None, _pick_or_put(session))
    window.commands.add(
        menu,
        Command("Put the target here", partial(scene_commands.put_targets_here, session), "H"),
        Command("Keep the posture", partial(scene_commands.keep_posture, session), "K"),
        Command(
            "Keep this configuration",
            partial(configuration.toggle, session),
            "Shift+K",
            tip="Keep the arm as it is on screen: front or rear, elbow up or down, and so on",
            enabled=partial(configuration.can_keep, session),
            checked=lambda: bool(session.scene.configuration),
        ),
        Command("Choose the tip link…", window.importer.choose_tip),
        None,
        Command(
            "Allowed contacts…",
            lambda: AllowedContactsDialog(window.frame, session).open(),
            enabled=lambda: session.scene.obstacles or session.scene.attached,
        ),
        Command(
            "Allowed self-collisions…", lambda: ExemptPairsDialog(window.frame, session).open()
        ),
    )
    fits = (
        Command(f"{d.capitalize()} density", partial(scene_commands.fit_spheres, session, d))
        for d in scene_commands.DENSITIES
    )
    window.commands.add(menu.addMenu("Fit spheres"), *fits)
    menu.aboutToShow.connect(partial(_name_undo_steps, window))


def _command(
    session: Session,
    text: str,
    run: Callable[[Session], object],
    enabled: Callable[[Session], object],
    keys: str = "",
    icon: str = "",
) -> Command:
    return Command(text, partial(run, session), keys, icon, enabled=partial(enabled, session))


def _arranging(window: WindowParts) -> list[Command]:
    session, document = window.session, window.session.document
    command = partial(_command, session)

    def has_solids() -> bool:
        return bool(document.selected_solids)

    return [
        command("Select all", arranging.select_all, lambda s: edits.all_solids(s.scene), "Ctrl+A"),
        command("Duplicate", arranging.duplicate, arranging.can_duplicate, "Ctrl+D"),
        command("Delete", arranging.delete, arranging.can_delete, "Del Backspace"),
        Command(
            "Rename",
            lambda: cast(SceneTree, window.docks.panel("scene")).rename(),
            "F2",
            enabled=lambda: (
                (has_solids() or document.selection.kind == "waypoint")
                and len(document.selections) == 1
            ),
        ),
        command("Group", arranging.group, arranging.can_group, "Ctrl+G", "group"),
        command("Ungroup", arranging.ungroup, arranging.can_ungroup, "Ctrl+Shift+G", "ungroup"),
        Command(
            "Locked",
            lambda: arranging.lock(
                session, document.selections, locked=not arranging.are_locked(session)
            ),
            "Ctrl+L",
            tip="Lock or unlock the selection",
            enabled=has_solids,
            checked=partial(arranging.are_locked, session),
        ),
        Command(
            "Hidden",
            lambda: arranging.hide(
                session, document.selections, hidden=not arranging.are_hidden(session)
            ),
            "Shift+H",
            tip="Hide or show the selection",
            enabled=has_solids,
            checked=partial(arranging.are_hidden, session),
        ),
        command(
            "Drop onto what is below",
            arranging.drop,
            arranging.can_drop,
            "D",
            "arrow-collapse-down",
        ),
    ]


def _with_the_robot(window: WindowParts) -> list[Command | None]:
    command, mount = partial(_command, window.session), arranging.mount_on_selection
    return [
        command("Send the tool to it", arranging.reach_for, arranging.can_reach_for),
        command("Pick it up", arranging.pick_up, arranging.has_obstacles),
        command("Put it down", arranging.put_down, arranging.can_put_down),
        None,
        command("Stand the robot on it", partial(mount, mounting="floor"), arranging.has_obstacles),
        command(
            "Hang the robot under it", partial(mount, mounting="ceiling"), arranging.has_obstacles
        ),
    ]


def _pick_or_put(session: Session) -> Command:
    def run() -> None:
        if arranging.has_obstacles(session):
            arranging.pick_up(session)
        elif arranging.can_put_down(session):
            arranging.put_down(session)

    return Command("Pick up or put down", run, "P")


def _name_undo_steps(window: WindowParts) -> None:
    history, commands = window.session.document.history, window.commands
    commands["Undo"].setText(f"Undo {history.undoText().lower()}")
    commands["Redo"].setText(f"Redo {history.redoText().lower()}")
