"""A step as a lecturer presents it: one sentence, or one question, at a time."""

from typing import Literal, NamedTuple

from ikspark_gui.course.lessons.markup import sentences_of
from ikspark_gui.course.lessons.steps import Step


class Slide(NamedTuple):
    """What is written under the picture. On a "task" slide the clicker works the picture."""

    kind: Literal["text", "question", "answer", "task", "exercise", "recap"]
    text: str
    formula: str = ""


def slides_of(step: Step, recap: tuple[str, ...] = ()) -> list[Slide]:
    """The slides of a step, followed by those of the lesson's `recap` if that is given.

    The formula appears with the last sentence of the text, by when its symbols have been named.
    """
    *opening, last = sentences_of(step.text) or [""]
    slides = [*(Slide("text", sentence) for sentence in opening), Slide("text", last, step.formula)]
    if question := step.question:
        slides += [Slide("question", question.ask), Slide("answer", f"**{question.answer}.**")]
        slides += [Slide("answer", sentence) for sentence in sentences_of(question.reveal)]
    if step.task:
        slides.append(Slide("task", step.task.text))
    if step.exercise:
        slides += [Slide("exercise", sentence) for sentence in sentences_of(step.exercise.text)]
    return slides + [Slide("recap", point) for point in recap]
