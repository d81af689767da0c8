"""Remake the pictures in docs/images with the app itself. It needs a 1366x768 display."""

import os
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).parent


def main() -> None:
    os.environ["QT_API"] = "pyside6"
    sys.path.insert(0, str(DOCS.parent / "tests"))
    from driver import Driver, pause, until
    from PySide6.QtWidgets import QApplication

    from ikspark_gui.actions.pictures import GifRecorder, picture_of, save_picture

    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        app, saved = Driver(Path(folder)), []
        pause(500)
        app.session.saved.connect(saved.append)
        GifRecorder(app.session, app.view, app.window, DOCS / "images/recovery.gif")
        until(lambda: saved)
        app.window.statusBar().clearMessage()
        app.open("sawyer_workcell")
        app.timeline.seek(1)
        app.settle()
        pause(500)
        save_picture(picture_of(app.window, app.view), DOCS / "images/window.png")
        app.open("panda_shelf")
        pause(500)
        save_picture(picture_of(app.window, app.view), DOCS / "images/shelf.png")
        app.close()
    application.quit()


if __name__ == "__main__":
    main()
