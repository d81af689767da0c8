"""The Solve menu."""

from PySide6.QtWidgets import QMenu

from ikspark_gui.actions.commands import Command
from ikspark_gui.window.menus.parts import WindowParts


def fill_solve(window: WindowParts, menu: QMenu) -> None:
    session, timeline = window.session, window.session.timeline
    window.commands.add(
        menu,
        Command(
            "Solve",
            session.solving.solve,
            "Return Enter",
            "play-circle",
            "Solve from the relaxation, and play the recovery",
            enabled=lambda: session.solving.has_goal,
        ),
        Command("Step", session.solving.step, ".", "debug-step-over", "Show one iterate at a time"),
        Command(
            "Stop",
            window.transport.stop,
            "Esc",
            "stop",
            "Cancel a drag, or stop solving, playing, drawing or presenting",
            interrupts=True,
        ),
        None,
        Command("Play or pause", timeline.toggle, "Space"),
        Command("Forward", window.transport.forward, "Right", tip="The next iterate or slide"),
        Command("Back", window.transport.back, "Left PgUp", tip="The iterate or slide before"),
        Command("First iterate", lambda: timeline.seek(0), "Home"),
        Command("Verdict", timeline.follow_end, "End"),
        Command(
            "Next distinct posture",
            session.solving.next_posture,
            "N",
            enabled=lambda: (
                session.solving.result
                and (session.solving.result.postures[1:] or session.postures.is_watched)
            ),
        ),
    )
