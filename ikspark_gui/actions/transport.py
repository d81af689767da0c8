"""Forward, back and stop, as a presenter's keys mean them."""

from collections.abc import Callable

from ikspark_gui.state.session import Session
from ikspark_gui.viewport.view import View


class Transport:
    """Moves the timeline, unless `intercept` takes the key: +1 for forward, -1 for back."""

    def __init__(self, session: Session, view: View, intercept: Callable[[int], bool]) -> None:
        self.session, self.view, self._intercept = session, view, intercept

    def forward(self) -> None:
        if self._intercept(1):
            return
        timeline = self.session.timeline
        if not timeline.at_end or timeline.running:
            timeline.seek(timeline.position + 1)
        elif self.session.look.presenting:
            self.session.solving.step()

    def back(self) -> None:
        timeline = self.session.timeline
        if not self._intercept(-1) and timeline.position > 0:
            timeline.seek(timeline.position - 1)

    def stop(self) -> None:
        """End whatever is going on, the most fleeting first."""
        session = self.session
        if session.document.gesture is not None or self.view.overlay.is_held:
            self.view.overlay.cancel()
            session.document.cancel_gesture()
        elif self.view.tool.name != "select":
            self.view.use_tool("select")
        elif session.solving.is_solving or session.timeline.playing or session.studies.is_running:
            session.solving.stop()
        else:
            session.look.set("presenting", False)
