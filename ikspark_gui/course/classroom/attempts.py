"""Asking about the unsaved attempts at a lesson's other exercises."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from ikspark.model.phrases import listed
from ikspark_gui.course.lessons.guide import Guide
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.text import ask


def before_losing_attempts(
    parent: QWidget, session: Session, guide: Guide, then: Callable[[], object]
) -> None:
    """Call `then`, unless the learner goes back to save an attempt. A lecture is not held up."""
    numbers = guide.unsaved_attempts
    if guide.lesson is None or not numbers or session.look.presenting:
        then()
        return
    labels = [guide.lesson.labels[number] for number in numbers]
    choices = (f"Go to {labels[0]}", lambda: guide.go(numbers[0])), ("Discard", then)
    ask(parent.window(), "Unsaved attempt", f"Your work on {listed(labels)} is not saved.", choices)
