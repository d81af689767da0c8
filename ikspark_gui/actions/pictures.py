"""Pictures of the app: PNG, SVG, CSV of a plot, and animated GIF."""

import io
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QObject, QPoint, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QPainter, QPixmap
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QLabel, QProgressDialog, QWidget

from ikspark.errors import InputError
from ikspark.formats.exchange.tables import csv_text
from ikspark.formats.text.files import write_atomically
from ikspark_gui.plots.canvas import Canvas
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.inbetween import between
from ikspark_gui.viewport.view import View
from ikspark_gui.widgets.live import LivePanel

_MOST_FRAMES = 120
_MOST_PER_STEP = 10  # frames from one iterate to the next
_BETWEEN_MS = 40
_WIDEST_GIF = 1100
_LAST_FRAME_MS = 1800


def picture_of(source: QWidget, view: View) -> QPixmap:
    """Grab a widget's picture, after every redraw that was still waiting."""
    view.flush()
    for panel in source.findChildren(LivePanel):
        if panel.isVisible():
            panel.flush()
    return source.grab()


def save_picture(picture: QPixmap, path: Path) -> None:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if not picture.save(buffer, path.suffix[1:].upper() or "PNG"):
        raise InputError(f"{path}: a picture's name must end in .png or .jpg.")
    write_atomically(path, bytes(buffer.data().data()))


def save_plot(plot: Canvas, path: Path) -> None:
    """Save a plot's numbers if the name ends in .csv, and otherwise its picture as SVG."""
    if path.suffix.lower() == ".csv":
        write_atomically(path, csv_text(plot.table()))
        return
    plot.flush()
    buffer, generator = QBuffer(), QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(plot.logicalDpiX())
    generator.setSize(plot.size())
    generator.setViewBox(plot.rect())
    with QPainter(generator) as painter:
        plot.paint(painter)
    write_atomically(path, bytes(buffer.data().data()))


def _gif(images: list[QImage], durations: list[int], cancelled: Callable[[], bool]) -> bytes | None:
    """Encode the frames. Returns None, within one frame's work, once `cancelled()` holds."""
    from PIL import Image

    def frames() -> Iterator[Image.Image]:
        for image in images:
            if cancelled():
                raise CancelledError
            rgb = image.convertToFormat(QImage.Format.Format_RGB888)
            size, pixels = (rgb.width(), rgb.height()), bytes(rgb.constBits())
            frame = Image.frombytes("RGB", size, pixels, "raw", "RGB", rgb.bytesPerLine())
            yield frame.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1)

    stream, rest = io.BytesIO(), frames()
    with suppress(CancelledError):
        first = next(rest)
        first.save(stream, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
    return None if cancelled() else stream.getvalue()


@dataclass(frozen=True)
class Shot:
    """A frame of an animation: `share` of the way from one timeline position to a later one."""

    position: int
    towards: int
    share: float
    milliseconds: int


def plan_shots(end: int, is_motion: bool) -> list[Shot]:
    """Plan an animation's frames. A long run skips iterates, to leave room for blends."""
    positions = [*range(0, end, 1 + end // (_MOST_FRAMES // 3)), end]
    per_step = min(_MOST_PER_STEP, _MOST_FRAMES // max(len(positions) - 1, 1))
    held = max(120, min(600, 5000 // len(positions)))
    if is_motion:  # which would judder if it paused at each posture
        per_step, held = min(per_step, 3), _BETWEEN_MS
    shots = [
        Shot(first, second, step / per_step, _BETWEEN_MS if step else held)
        for first, second in pairwise(positions)
        for step in range(1 if is_motion and first == end - 1 else per_step)
    ]
    return [*shots, Shot(end, end, 0.0, _LAST_FRAME_MS)]


class GifRecorder(QObject):
    """Walks the timeline, one frame per turn of the event loop, then encodes off the UI thread."""

    def __init__(self, session: Session, view: View, source: QWidget, path: Path) -> None:
        super().__init__(view)
        self._session, self._view, self._source, self._path = session, view, source, path
        timeline = session.timeline
        self._return_to, self._images = timeline.position, list[QImage]()
        self._shots = plan_shots(timeline.end, timeline.is_motion)
        self._ends = session.display.shown, session.display.shown
        self._progress = QProgressDialog(
            "Recording the animation…", "Cancel", 0, len(self._shots) + 1, view
        )
        self._progress.setWindowModality(Qt.WindowModality.WindowModal)
        self._progress.setMinimumDuration(0)
        self._progress.setValue(0)
        self._is_cancelled = False  # for the encoder's thread, which must not ask a widget
        self._progress.canceled.connect(self._cancel)
        self._progress.rejected.connect(self._cancel)
        QTimer.singleShot(0, self, self._capture)

    def _cancel(self) -> None:
        self._is_cancelled = True

    def _capture(self) -> None:
        session, taken = self._session, len(self._images)
        if self._is_cancelled:
            self._finish(None)
        elif taken < len(self._shots):
            self._images.append(self._take(self._shots[taken]))
            self._progress.setValue(taken + 1)
            QTimer.singleShot(0, self, self._capture)
        else:
            durations = [shot.milliseconds for shot in self._shots]
            session.tasks.run(
                "Encoding…",
                lambda: _gif(self._images, durations, lambda: self._is_cancelled),
                self._finish,
                self._fail,
            )

    def _take(self, shot: Shot) -> QImage:
        session = self._session
        if shot.share:
            session.display.show_instead(between(session.scene.robot, *self._ends, shot.share))
        else:  # seeking redraws every panel, so it is done once for each step
            session.timeline.seek(shot.towards)
            later = session.display.shown
            session.timeline.seek(shot.position)
            self._ends = session.display.shown, later
        picture = picture_of(self._source, self._view)
        if not (session.timeline.at_end or session.timeline.is_motion):
            self._caption(picture, shot)
        image = picture.toImage()
        if max(image.width(), image.height()) <= _WIDEST_GIF:
            return image
        keep, smooth = (
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        return image.scaled(_WIDEST_GIF, _WIDEST_GIF, keep, smooth)

    def _caption(self, picture: QPixmap, shot: Shot) -> None:
        """Label a frame, so that a blend is never taken for something that the solver computed."""
        look, hint = self._session.look, self._view.findChild(QLabel, "hint")
        top = hint.geometry().bottom() + 6 if hint and hint.isVisible() else 8
        corner = self._view.mapTo(self._source, QPoint(10, top))
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(look.font(1.25, bold=not shot.share))
            metrics = painter.fontMetrics()
            text = "between iterates" if shot.share else f"iterate {shot.position}"
            size = metrics.horizontalAdvance(text) + 20, metrics.height() + 8
            box = QRectF(corner.x(), corner.y(), *size)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(look.colors.base if shot.share else look.colors.accent))
            painter.drawRoundedRect(box, 6, 6)
            painter.setPen(QColor(look.colors.muted if shot.share else "white"))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _fail(self, error: Exception) -> None:
        self._finish(None)
        self._session.notices.report(error)

    def _finish(self, data: bytes | None) -> None:
        self._progress.deleteLater()
        self.deleteLater()
        self._session.timeline.seek(self._return_to)
        if data is not None and not self._is_cancelled:
            write_atomically(self._path, data)
            self._session.notices.saved.emit(self._path)
