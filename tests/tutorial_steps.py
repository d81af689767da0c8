"""The steps of docs/tutorial.md, for its test and for its pictures."""

import shutil
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ikspark.editing.edits import Selection

DOCS = Path(__file__).parents[1] / "docs"
POSITION = "Position x, y, z"


def follow(app, folder):
    """Work through the tutorial in `folder`, yielding the name of each picture when it is due.

    Every command and number that is used here must stand in the page, so neither can drift.
    """
    page = " ".join((DOCS / "tutorial.md").read_text(encoding="utf-8").split())

    def menu(*texts):
        assert f"**{' > '.join(texts)}**" in page
        app.menu(*texts)

    def enter(label, *texts):
        assert f"**{label}**" in page and ", ".join(f"`{text}`" for text in texts) in page
        for axis, text in enumerate(texts):
            app.type_into(app.fields[label][axis], text)

    shutil.copy(DOCS / "tutorial/my_arm.urdf", folder)
    menu("File", "Open…")
    app.choose_file(folder / "my_arm.urdf")
    yield "robot"

    menu("Add", "Table")
    enter(POSITION, "0.75", "0")
    menu("Add", "Bin")
    enter(POSITION, "0.6", "0")
    yield "cell"

    app.click_row(Selection("target", 0))
    enter("Roll, pitch, yaw", "180", "0", "180")
    enter(POSITION, "0.6", "0", "450mm")
    menu("View", "Show the clearance")
    yield "solved"

    enter(POSITION, "0.6", "0.19")
    yield "blocked"
    assert "**Ctrl+Z**" in page
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    app.settle()

    menu("File", "Save as…")
    app.choose_file(folder / "cell.json")
    menu("File", "Export", "The posture…")
    app.choose_file(folder / "posture.json")
