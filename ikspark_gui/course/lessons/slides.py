"""A step as a lecturer presents it: one sentence, or one question, at a time."""

from typing import Literal, NamedTuple

from ikspark_gui.course.lessons.markup import sentences_of
from ikspark_gui.course.lessons.steps import Slides, Step


class Slide(NamedTuple):
    """What is written under the picture. On a "task" slide the clicker works the picture."""

    kind: Literal["text", "question", "answer", "task", "exercise", "recap"]
    text: str
    formula: str = ""


def slides_of(step: Step, recap: tuple[str, ...] = (), unit: Slides = "sentences") -> list[Slide]:
    """Return the slides of a step, followed by those of the lesson's `recap` if that is given.

    The formula appears with the last sentence of the text, by when its symbols have been named.
    If the `unit` is "steps", no text is cut into sentences, and the recap is one slide.
    """
    pieces = sentences_of if unit == "sentences" else lambda text: [" ".join(text.split())]
    *opening, last = pieces(step.text) or [""]
    slides = [*(Slide("text", sentence) for sentence in opening), Slide("text", last, step.formula)]
    if step.exercise and not (step.text or step.formula):
        slides = []
    if question := step.question:
        slides.append(Slide("question", question.ask))
        answer = f"**{question.answer}.**"
        answers = [answer, *pieces(question.reveal)]
        slides += [
            Slide("answer", text)
            for text in (answers if unit == "sentences" else [" ".join(answers)])
        ]
    if step.task:
        slides.append(Slide("task", step.task.text))
    if step.exercise:
        slides += [Slide("exercise", sentence) for sentence in pieces(step.exercise.text)]
    points = [" ".join(recap)] if recap and unit == "steps" else recap
    return slides + [Slide("recap", point) for point in points]
