"""Forward, back and stop, as a presenter's keys mean them."""

from ikspark_gui.course.lessons.guide import Guide
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.view import View


class Transport:
    """In a lesson the keys go to the lesson; otherwise they move the timeline."""

    def __init__(self, session: Session, guide: Guide, view: View) -> None:
        self.session, self.guide, self.view = session, guide, view

    def forward(self) -> None:
        timeline = self.session.timeline
        if self.guide.lesson is not None:
            self.guide.clicked.emit(1)
        elif not timeline.at_end or timeline.running:
            timeline.seek(timeline.position + 1)
        elif self.session.look.presenting:
            self.session.solving.step()

    def back(self) -> None:
        timeline = self.session.timeline
        if self.guide.lesson is not None:
            self.guide.clicked.emit(-1)
        elif timeline.position > 0:
            timeline.seek(timeline.position - 1)

    def stop(self) -> None:
        """Ends whatever is going on, the most fleeting first."""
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
