"""Pictures of a lesson's steps, for the lecture notes. The window plays each step to get them."""

from collections.abc import Callable

from PySide6.QtCore import QEventLoop, QPoint, QRect, QSize, Qt, QTimer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QWidget

from ikspark_gui.actions.pictures import picture_of
from ikspark_gui.course.classroom.stage import make_panel
from ikspark_gui.course.figures.figure import Figure
from ikspark_gui.course.lessons.guide import Guide
from ikspark_gui.course.lessons.steps import Step
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.view import View
from ikspark_gui.widgets.live import LivePanel

_VIEW_SIZE = QSize(560, 450)
_PANEL_SIZE, _WIDE_FIGURE_SIZE = QSize(380, 390), QSize(700, 400)
_SHARPNESS = 2.5  # pixels of the image to one of the panel
_PANELS_OF_TEXT = ("proof", "problem", "compare", "reach", "properties", "postures")


def wait_until(condition: Callable[[], bool]) -> None:
    """Keep the window and its threads running until the condition holds."""
    while True:
        loop = QEventLoop()
        QTimer.singleShot(30, loop.quit)
        loop.exec()
        if condition():
            return


class StepCapture:
    """Captures pictures of the guide's open step, at a size that is legible in print."""

    def __init__(self, session: Session, guide: Guide, view: View) -> None:
        self._session, self._guide, self._view = session, guide, view

    def pictures(self) -> list[QImage]:
        """Return the 3D view and the step's first picture, in the state that makes its point.

        While its question is open, they show only what the learner sees then.
        """
        if (step := self._guide.step) is None:
            return []
        is_unsolved = step.show == "nothing" and not self._guide.is_asking
        if is_unsolved and step.task and step.task.action == "solve":
            self._session.solving.solve(show="end")
        names = [name for name in step.panels or () if name not in _PANELS_OF_TEXT]
        panel = make_panel(self._session, step, names[0]) if names else None
        if panel and self._guide.is_asking and not getattr(panel, "POSES_QUESTION", False):
            panel.deleteLater()
            panel = None
        if panel is None:
            self._settle(step)
            return [self._of_view()]
        panel.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        panel.resize(_PANEL_SIZE if step.view else _WIDE_FIGURE_SIZE)
        panel.show()
        self._settle(step)
        if isinstance(panel, Figure) and step.task and not self._guide.is_asking:
            panel.grab()  # drawing may start work that the picture needs
            if panel.IS_PRINTED_AFTER_TASK:
                panel.visit(-1)
            self._settle(step)
        images = [self._of_view()] if step.view else []
        images.append(_of_panel(panel))
        panel.close()
        panel.deleteLater()
        return images

    def _settle(self, step: Step) -> None:
        session = self._session
        wait_until(lambda: not session.solving.is_solving)
        claims = step.claims
        is_about_the_end = claims.last_gap or claims.last_miss or claims.last_delta
        if claims.added_points:
            frames = session.timeline.frames
            session.timeline.seek(next((k for k, f in enumerate(frames) if f.new_points), 0))
        elif step.show == "first" and not is_about_the_end:
            session.timeline.seek(0)
        else:
            session.timeline.follow_end()
        wait_until(lambda: session.is_idle)

    def _of_view(self) -> QImage:
        view = self._view
        smallest, largest = view.minimumSize(), view.maximumSize()
        view.setFixedSize(_VIEW_SIZE)
        wait_until(lambda: True)
        image = picture_of(view, view).toImage()
        view.setMinimumSize(smallest)
        view.setMaximumSize(largest)
        return image


def _of_panel(panel: QWidget) -> QImage:
    if isinstance(panel, LivePanel):
        panel.flush()
    image = QImage(panel.size() * _SHARPNESS, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    image.setDevicePixelRatio(_SHARPNESS)
    with QPainter(image) as painter:
        panel.render(painter, QPoint())
    if isinstance(panel, Figure):
        part = panel.content
        image = image.copy(QRect(part.topLeft() * _SHARPNESS, part.size() * _SHARPNESS))
    return image
