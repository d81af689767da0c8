"""The Export menu."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu

from ikspark_gui.actions.commands import Command
from ikspark_gui.actions.motions import OtherStartOffer, export_motion
from ikspark_gui.panels.catalogue import PANELS
from ikspark_gui.window.menus.parts import WindowParts


def fill_export(window: WindowParts, menu: QMenu) -> None:
    """Add the Export menu's commands."""
    session, saver = window.session, window.saver
    OtherStartOffer(session, menu)

    def has_motion() -> bool:
        return (
            session.solving.result is not None
            and session.solving.result.status == "solved"
            and session.timeline.is_motion
        )

    def has_run() -> object:
        return session.solving.result and session.timeline.frames

    window.commands.add(
        menu,
        Command("The posture…", saver.export_posture, "Ctrl+E", tip="Export the posture"),
        Command("All kept postures…", saver.export_kept, enabled=lambda: session.scene.postures),
        Command("The motion…", partial(export_motion, session, window.dialogs), enabled=has_motion),
        Command(
            "The answer, with its certificate…",
            saver.export_answer,
            enabled=lambda: session.solving.result,
        ),
        Command(
            "Obstacles for MoveIt…", saver.export_obstacles, enabled=lambda: session.scene.obstacles
        ),
        Command("Spheres for cuRobo…", saver.export_spheres),
        Command("Copy the posture as a Python dict", saver.copy_posture, "Ctrl+Shift+C"),
        None,
        Command("Picture of the 3D view…", lambda: saver.save_picture(window.view)),
        Command("Picture of the window…", lambda: saver.save_picture(window.frame)),
        Command(
            "Animation of the 3D view…",
            lambda: saver.save_animation(window.view),
            enabled=has_run,
        ),
        Command(
            "Animation of the window…", lambda: saver.save_animation(window.frame), enabled=has_run
        ),
        Command("The run, to replay…", saver.save_run, enabled=has_run),
    )
    plots = (
        Command(f"{panel.title}…", partial(_save_plot, window, name))
        for name, panel in PANELS.items()
        if panel.is_plot
    )
    window.commands.add(menu.addMenu("Plot as SVG or CSV"), *plots)


def _save_plot(window: WindowParts, name: str) -> None:
    window.docks.show(name)
    plot: Any = window.docks.panel(name)
    window.saver.save_plot(plot)
