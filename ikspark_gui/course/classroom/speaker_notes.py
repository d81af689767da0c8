"""A second window for the lecturer: the notes, the answer, what comes next, and a timer."""

from PySide6.QtCore import QElapsedTimer, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QHBoxLayout, QLabel, QTextBrowser, QVBoxLayout, QWidget

from ikspark_gui.course.classroom.clicker import Clicker
from ikspark_gui.course.lessons.guide import Guide
from ikspark_gui.course.lessons.markup import rich, rich_paragraphs
from ikspark_gui.course.lessons.steps import Lesson, Step
from ikspark_gui.widgets.system import screen_of
from ikspark_gui.widgets.text import button


def clock(seconds: float) -> str:
    """Return a time as minutes and seconds, such as 12:05."""
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes}:{rest:02d}"


def pace(minutes: tuple[float, ...], number: int, elapsed: float) -> str:
    """Say how the step with this index stands against a plan, `elapsed` seconds into the class."""
    start, end = 60 * sum(minutes[:number]), 60 * sum(minutes[: number + 1])
    if elapsed > end:
        standing = f"{clock(elapsed - end)} behind"
    elif elapsed < start:
        standing = f"{clock(start - elapsed)} ahead"
    else:
        standing = "on time"
    return f"This step: {clock(start)} to {clock(end)} of {clock(60 * sum(minutes))}, {standing}"


class SpeakerNotes(QWidget):
    """Shows the notes and the timer. It shares the main window's keys, so a clicker works in it."""

    def __init__(self, window: QWidget, guide: Guide, clicker: Clicker) -> None:
        super().__init__()  # with no parent, or it would stay on top of the presentation
        self._window, self._guide, self._clicker = window, guide, clicker
        self.setWindowTitle("Speaker notes - IKSPARK")
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self._stopwatch, self._ticker = QElapsedTimer(), QTimer(self, interval=1000)
        self._stopwatch.start()
        self.timer, self.page = QLabel(), QTextBrowser()
        self.page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        top, column = QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.timer, 1)
        top.addWidget(reset := button("Reset the timer", self.reset_timer))
        for widget in (self.timer, reset):  # the presentation's large type is for the room
            widget.setStyleSheet("font-size: 15px")
        column.addLayout(top)
        column.addWidget(self.page, 1)
        self._ticker.timeout.connect(self._show_time)
        clicker.moved.connect(self._show_notes)
        self.resize(720, 560)

    def open(self) -> None:
        """Show the window, on another screen than the presentation's if there is one."""
        self.addActions(self._window.actions())
        others = [s for s in QGuiApplication.screens() if s is not screen_of(self._window)]
        if others and not self.isVisible():
            self.move(others[0].availableGeometry().center() - self.rect().center())
        self.show()
        self.raise_()
        self._ticker.start()
        self._show_notes()

    def reset_timer(self) -> None:
        self._stopwatch.restart()
        self._show_time()

    def _show_time(self) -> None:
        lesson, elapsed = self._guide.lesson, self._stopwatch.elapsed() / 1000
        plan = (
            pace(lesson.minutes, self._guide.number, elapsed) if lesson and lesson.minutes else ""
        )
        self.timer.setText(f"<b style='font-size: 34px'>{clock(elapsed)}</b><br>{plan}")

    def _show_notes(self) -> None:
        if not self.isVisible():
            return
        lesson, step = self._guide.lesson, self._guide.step
        body = self._notes(lesson, step) if lesson and step else "Open a lesson to see its notes."
        self.page.setHtml(f"<div style='font-size: 17px'>{body}</div>")
        self._show_time()

    def _notes(self, lesson: Lesson, step: Step) -> str:
        number, clicker = self._guide.number, self._clicker
        sections = {"Notes": step.notes, "On screen": clicker.slide.text if clicker.slide else ""}
        if clicker.position + 1 < len(clicker.slides):
            sections["Next slide"] = clicker.slides[clicker.position + 1].text
        if question := step.question:
            wrong = "".join(f"\n\n*{choice}:* {why}" for choice, why in question.wrong.items())
            sections["The answer"] = f"**{question.answer}.**{wrong}"
        if (following := self._guide.neighbour(1)) is not None:
            sections["Next step"] = f"{lesson.labels[following]} {lesson.steps[following].title}"
        title = rich(f"{lesson.labels[number]} {step.title or lesson.title}")
        return f"<h3>{title}</h3>" + "".join(
            f"<p style='color: gray; margin: 12px 0 0 0'>{name}</p>{rich_paragraphs(text)}"
            for name, text in sections.items()
            if text
        )
