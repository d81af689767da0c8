"""Pictures of the app: PNG, SVG, CSV of a plot, and animated GIF."""

import io
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QObject, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPixmap
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QProgressDialog, QWidget

from ikspark.errors import InputError
from ikspark.workbench.files import csv_text, write_atomically
from ikspark_gui.plots.base import IterationPlot
from ikspark_gui.plots.canvas import Canvas
from ikspark_gui.session import Session
from ikspark_gui.viewport.view import View
from ikspark_gui.widgets.live import LivePanel

_MOST_FRAMES = 120
_WIDEST_GIF = 1100
_LAST_FRAME_MS = 1800


def picture_of(source: QWidget, view: View) -> QPixmap:
    """With every redraw that was still waiting done first."""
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


def save_plot(plot: IterationPlot | Canvas, path: Path) -> None:
    """Its numbers if the name ends in .csv, otherwise its picture as SVG."""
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


def _gif(images: list[QImage], pace: int) -> bytes:
    from PIL import Image

    frames = []
    for image in images:
        rgb = image.convertToFormat(QImage.Format.Format_RGB888)
        size = rgb.width(), rgb.height()
        frame = Image.frombytes(
            "RGB", size, bytes(rgb.constBits()), "raw", "RGB", rgb.bytesPerLine()
        )
        frame.thumbnail((_WIDEST_GIF, _WIDEST_GIF), Image.Resampling.LANCZOS)
        frames.append(frame.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1))
    stream, durations = io.BytesIO(), [pace] * (len(frames) - 1) + [_LAST_FRAME_MS]
    frames[0].save(
        stream, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0
    )
    return stream.getvalue()


class GifRecorder(QObject):
    """Walks the timeline, one frame per turn of the event loop, then encodes off the UI thread."""

    def __init__(self, session: Session, view: View, source: QWidget, path: Path) -> None:
        super().__init__(view)
        self._session, self._view, self._source, self._path = session, view, source, path
        timeline = session.timeline
        self._return_to, self._images = timeline.position, list[QImage]()
        self._positions = [*range(0, timeline.end, 1 + timeline.end // _MOST_FRAMES), timeline.end]
        self._progress = QProgressDialog(
            "Recording the animation…", "Cancel", 0, len(self._positions) + 1, view
        )
        self._progress.setWindowModality(Qt.WindowModality.WindowModal)
        self._progress.setMinimumDuration(0)
        self._progress.setValue(0)
        QTimer.singleShot(0, self, self._capture)

    def _capture(self) -> None:
        session, taken = self._session, len(self._images)
        if self._progress.wasCanceled():
            self._finish(None)
        elif taken < len(self._positions):
            session.timeline.seek(self._positions[taken])
            self._images.append(picture_of(self._source, self._view).toImage())
            self._progress.setValue(taken + 1)
            QTimer.singleShot(0, self, self._capture)
        else:
            pace = 80 if session.timeline.is_motion else max(80, min(700, 7000 // taken))
            session.tasks.run(
                "Encoding…", lambda: _gif(self._images, pace), self._finish, self._fail
            )

    def _fail(self, error: Exception) -> None:
        self._finish(None)
        self._session.report(error)

    def _finish(self, data: bytes | None) -> None:
        wanted = not self._progress.wasCanceled()
        self._progress.deleteLater()
        self.deleteLater()
        self._session.timeline.seek(self._return_to)
        if data is not None and wanted:
            write_atomically(self._path, data)
            self._session.saved.emit(self._path)
