"""The course as a PDF. The window plays each step of the lesson files, and is photographed."""

import html
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QEventLoop, Qt, QTimer, QUrl
from PySide6.QtGui import QFont, QImage, QPainter, QTextDocument
from PySide6.QtSvg import QSvgRenderer

from ikspark.workbench.files import write_atomically
from ikspark_gui.actions.pictures import picture_of
from ikspark_gui.actions.preparing import prepare
from ikspark_gui.figures.figure import Figure
from ikspark_gui.lessons.lesson_file import Lesson, Step, load_lesson
from ikspark_gui.widgets.pages import pdf_of
from ikspark_gui.widgets.text import emphasised
from ikspark_gui.widgets.typesetting import typeset
from ikspark_gui.window import MainWindow

_CREDIT = (
    'The method is from Liangting Wu and Roberto Tron, "IKSPARK: Obstacle-Aware Inverse Kinematics '
    'via Convex Optimization". Answers and a glossary are at the end.'
)
_PANELS_OF_TEXT = ("proof", "problem", "compare", "reach")
_NEW_PAGE = "style='page-break-before: always'"


def _wait(condition: Callable[[], bool]) -> None:
    while True:
        loop = QEventLoop()
        QTimer.singleShot(60, loop.quit)
        loop.exec()
        if condition():
            return


def _formula(latex: str) -> QImage:
    renderer = QSvgRenderer(QByteArray(typeset(latex).encode()))
    image = QImage((renderer.viewBoxF().size() * 4).toSize(), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        renderer.render(painter)
    return image


def _side_by_side(text: str, picture: str) -> str:
    cells = f"<td width='60%'>{text}</td><td width='40%' align='center'>{picture}</td>"
    return f"<table width='100%' cellpadding='5'><tr>{cells}</tr></table>"


class Handout:
    def __init__(self, window: MainWindow) -> None:
        self._window, self.document = window, QTextDocument()
        self._images, self._answers = 0, list[str]()

    def _image(self, image: QImage, width: float) -> str:
        self._images += 1
        name = f"image{self._images}"
        self.document.addResource(QTextDocument.ResourceType.ImageResource.value, QUrl(name), image)
        height = width * image.height() / image.width()
        return f"<img src='{name}' width='{width:.0f}' height='{height:.0f}'>"

    def _picture(self, lesson: Lesson, step: Step) -> str:
        """Of the step's first plot or figure; of the robot if it has none, or is still asking."""
        window = self._window
        for _ in range(2):
            _wait(lambda: window.session.is_idle)
            window.session.timeline.seek(0 if step.show == "first" else window.session.timeline.end)
        panels = lesson.panels if step.panels is None else step.panels
        panels = tuple(name for name in panels if name not in _PANELS_OF_TEXT)
        is_shown = panels and not window.guide.is_asking
        source = window.docks.panel(panels[0]) if is_shown else window.view
        image = picture_of(source, window.view).toImage()
        image = image.copy(source.content) if isinstance(source, Figure) else image
        return self._image(image, min(230, 260 * image.width() / image.height()))

    def _step(self, name: str, step: Step) -> str:
        tags = " (deeper)" * step.deeper + " (ours, not the paper's)" * step.ours
        parts = [f"<b>{name}</b>{tags}", emphasised(step.text)]
        if step.formula:
            image = _formula(step.formula)
            parts.append(
                f"<p align='center'>{self._image(image, min(image.width() / 5.5, 340))}</p>"
            )
        if question := step.question:
            parts.append(emphasised(f"**Predict.** {question.ask}"))
            parts.append("<br>".join(f"☐ {html.escape(choice)}" for choice in question.choices))
        for title, work in (("Try it", step.task), ("Exercise", step.exercise)):
            parts += [emphasised(f"**{title}.** {work.text}")] if work else []
        return "".join(parts)

    def write(self, lessons: Sequence[Path], path: Path) -> None:
        parts = [f"<h1>Inverse kinematics by convex relaxation</h1><p>{_CREDIT}</p>"]
        glossary: dict[str, str] = {}
        for count, lesson in enumerate(map(load_lesson, lessons), 1):
            for scene in lesson.scenes:
                prepare(scene)
            self._window.guide.begin(lesson)
            parts.append(f"<h2 {_NEW_PAGE * (count > 1)}>{count}. {html.escape(lesson.title)}</h2>")
            for number, step in enumerate(lesson.steps):
                self._window.guide.go(number)
                name = f"{count}.{number + 1}"
                parts.append(_side_by_side(self._step(name, step), self._picture(lesson, step)))
                if question := step.question:
                    self._window.guide.choose(question.answer)
                    self._window.session.timeline.follow_end()
                    answer = emphasised(f"**{name}: {question.answer}.** {question.reveal}")
                    self._answers.append(_side_by_side(answer, self._picture(lesson, step)))
            parts += [emphasised(f"**Recap.** {' '.join(lesson.recap)}")] * bool(lesson.recap)
            glossary |= lesson.glossary
        parts += [f"<h2 {_NEW_PAGE}>Answers</h2>", *self._answers, "<h2>Glossary</h2>"]
        parts += [
            emphasised(f"**{term}**: {glossary[term]}") for term in sorted(glossary, key=str.lower)
        ]
        self.document.setDefaultFont(QFont(self.document.defaultFont().family(), 9))
        self.document.setHtml(f"<body style='color: black'>{''.join(parts)}</body>")
        write_atomically(path, pdf_of(self.document))
