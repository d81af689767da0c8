"""The middle of the window. In a lesson it lays out the text and the pictures round the 3D view."""

from collections.abc import Callable

from PySide6.QtGui import QHideEvent, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from ikspark_gui.course.classroom.clicker import Clicker
from ikspark_gui.course.classroom.lesson_panel import LessonPanel
from ikspark_gui.course.classroom.reading_pane import ReadingPane
from ikspark_gui.course.classroom.slide_strip import SlideStrip
from ikspark_gui.course.classroom.speaker_notes import SpeakerNotes
from ikspark_gui.course.classroom.stage import Stage
from ikspark_gui.course.lessons.guide import Guide
from ikspark_gui.state.session import Session

_STRIP_SHARE = 0.21  # of a presentation's height; the pictures have the rest
_TEXT_PIXELS, _READING_SHARE, _WIDEST_READING = 320, 0.36, 680
_NARROW_STAGE = 800  # pixels, under which the view and a panel do not fit side by side


class Classroom(QWidget):
    """Lays a lesson out round `workplace`, which holds the 3D view and otherwise fills it.

    `open_lesson` takes a lesson's number, and `save_scene` asks where to save the open scene.
    """

    def __init__(
        self,
        session: Session,
        guide: Guide,
        workplace: QWidget,
        open_lesson: Callable[[str], object],
        save_scene: Callable[[], object],
    ) -> None:
        super().__init__()
        self._session, self.guide = session, guide
        self.stage, self.reading = Stage(session, workplace), ReadingPane(session, guide)
        self.clicker = Clicker(session, guide, self.stage, open_lesson)
        self.text = LessonPanel(session, guide, self.reading, open_lesson, save_scene)
        self.strip = SlideStrip(session, guide, self.clicker)
        self.notes: SpeakerNotes | None = None
        self.text.setFixedWidth(_TEXT_PIXELS)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        for column, part in enumerate((self.text, self.reading, self.stage)):
            grid.addWidget(part, 0, column)
        grid.addWidget(self.strip, 1, 0, 1, 3)
        grid.setColumnStretch(2, 1)
        self.stage.setMinimumSize(320, 280)
        guide.stepped.connect(self._on_step)
        for signal in (guide.changed, self.reading.turned, session.look.changed):
            signal.connect(self._arrange)
        self._arrange()

    def show_notes(self) -> None:
        """Open the speaker's window. Its timer starts the first time."""
        self.notes = self.notes or SpeakerNotes(self.window(), self.guide, self.clicker)
        self.notes.open()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def hideEvent(self, event: QHideEvent) -> None:
        if self.notes and not event.spontaneous() and self.window().isHidden():
            self.notes.close()

    def _on_step(self) -> None:
        self.stage.set_panels(self.guide.step)
        self.clicker.begin_step()
        self._arrange()

    def _arrange(self) -> None:
        step, is_presenting = self.guide.step, self._session.look.presenting
        has_text = step is not None and not is_presenting
        has_reading = has_text and self.reading.page is not None
        reading_width = min(round(_READING_SHARE * self.width()), _WIDEST_READING)
        self.reading.setFixedWidth(reading_width)
        self.strip.setFixedHeight(round(_STRIP_SHARE * self.height()))
        self.text.setVisible(has_text)
        self.reading.setVisible(has_reading)
        self.strip.setVisible(step is not None and is_presenting)
        room = self.width() - _TEXT_PIXELS - (reading_width if has_reading else 0)
        is_narrow = has_text and room < _NARROW_STAGE
        self.stage.arrange(step, is_asking=self.guide.is_asking, is_narrow=is_narrow)
