"""Remake the pictures in docs/images with the app itself. It needs a 1366x768 display."""

import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

DOCS = Path(__file__).parent
_PATIENT = 600  # seconds, so that a busy machine makes the same pictures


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


def _make_all(app: Any) -> None:
    from driver import pause, until

    from ikspark_gui.actions.pictures import GifRecorder
    from ikspark_gui.state.posture_choices import Progress

    saved, look = [], app.session.look
    pause(500)
    app.session.notices.saved.connect(saved.append)
    GifRecorder(app.session, app.view, app.window, DOCS / "images/recovery.gif")
    until(lambda: saved, _PATIENT)
    app.window.statusBar().clearMessage()

    _open(app, "sawyer_shelf")
    app.timeline.seek(0)
    _photograph(app, "window.png")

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
