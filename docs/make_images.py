"""Remake the pictures in docs/images with the app itself. It needs a 1366x768 display."""

import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

DOCS = Path(__file__).parent
_PATIENT = 600  # seconds, so that a busy machine makes the same pictures
# The README's drag, as shifts (x, z) of the target in metres: over a box, out of reach, and back.
_STOPS = np.array([(0, 0), (0, 0.24), (0.2, 0.27), (0.46, 0.27), (0.2, 0.27), (0, 0.24), (0, 0)])
_STRIDE = 0.02  # metres from one frame to the next
_FRAME_MS, _PAUSE_MS, _GIF_WIDTH = 70, 1100, 940


def _open(app: Any, example: str, **options: object) -> None:
    from ikspark import load_scene

    scene = load_scene(example)
    app.session.open(replace(scene, solver=replace(scene.solver, time_limit=_PATIENT, **options)))
    app.settle()


def _photograph(app: Any, name: str) -> None:
    from driver import pause

    from ikspark_gui.actions.pictures import picture_of, save_picture

    app.settle()
    pause(500)
    save_picture(picture_of(app.window, app.view), DOCS / "images" / name)


def _record_drag(app: Any) -> None:
    """Drag the target with the mouse, and keep the 3D view and the plots of each frame."""
    from driver import LEFT, NO_KEY, point
    from PIL import Image
    from PySide6.QtTest import QTest

    from ikspark_gui.state import live_method

    live_method.SECONDS_IN_A_FRAME = _PATIENT
    app.window.welcome.hide()
    app.session.acted.emit("drag target")
    app.window.banners.hint.hide()
    app.settle()
    handle, overlay, frames = app.handle("plane", 1), app.view.overlay, []
    start, centre = handle.pixels[:4].mean(axis=0), handle.subject.pose[:3, 3]
    grip = app.view.camera.ray(start).on_plane(centre, handle.vector)
    distances = np.append(0, np.linalg.norm(np.diff(_STOPS, axis=0), axis=1).cumsum())
    along = np.arange(_STRIDE / 4, distances[-1], _STRIDE)
    corner = app.view.mapTo(app.window, app.view.rect().topLeft())
    box = corner.x(), corner.y(), app.window.width(), app.window.statusBar().y()
    QTest.mousePress(overlay, LEFT, NO_KEY, point(start))
    for x, z in zip(*(np.interp(along, distances, axis) for axis in _STOPS.T), strict=True):
        QTest.mouseMove(overlay, point(app.pixel(grip + np.array([x, 0, z]))))
        app.settle()
        frame = Image.fromqpixmap(app.window.grab()).convert("RGB").crop(box)
        frame.thumbnail((_GIF_WIDTH, _GIF_WIDTH), Image.Resampling.LANCZOS)
        frames.append(frame)
    overlay.cancel()
    QTest.mouseRelease(overlay, LEFT, NO_KEY, point(start))
    # With one palette for all frames, what does not change is stored only once.
    sample = Image.fromarray(np.vstack(frames[:: len(frames) // 6]))
    palette = sample.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames)
    times = [_PAUSE_MS if k in (0, len(frames) // 2) else _FRAME_MS for k in range(len(frames))]
    first.save(DOCS / "images/drag.gif", save_all=True, append_images=rest, duration=times, loop=0)


def _make_all(app: Any) -> None:
    from driver import until

    from ikspark_gui.state.posture_choices import Progress

    look = app.session.look
    _photograph(app, "window.png")
    _record_drag(app)

    look.set("clearance", True)
    _open(app, "panda_shelf", prefer="limits")
    _photograph(app, "shelf.png")

    look.set("clearance", False)
    look.set("posture_ghosts", False)
    look.set("dark", True)
    app.panel("postures")
    _photograph(app, "self-motion.png")

    look.set("posture_ghosts", True)
    look.set("dark", False)
    _open(app, "ur5_bin")
    until(lambda: app.session.postures.progress in (Progress.PROVED, Progress.UNPROVED), _PATIENT)
    _photograph(app, "postures.png")


def main() -> None:
    os.environ["QT_API"] = "pyside6"
    sys.path.insert(0, str(DOCS.parent / "tests"))
    from driver import Driver
    from PySide6.QtWidgets import QApplication

    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        app = Driver(Path(folder))
        _make_all(app)
        app.close()
    application.quit()


if __name__ == "__main__":
    main()
