"""File and value dialogs that return at once and call back, and remember the last folder."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QLabel, QWidget

from ikspark.errors import InputError
from ikspark.formats.scenes.overwriting import refuse_inputs
from ikspark_gui.widgets.text import ask

ROBOT_FILES = "Robots (*.urdf *.URDF *.xacro *.xml *.mjcf)"
Chosen = Callable[[Path], object]


class Dialogs:
    """Opens dialogs over `parent`. Each calls `chosen` unless it is cancelled."""

    def __init__(self, parent: QWidget, settings: QSettings) -> None:
        self.parent, self._settings = parent, settings
        self.protected: Callable[[], list[Path]] = list  # the scene's file, and those that it needs

    def _file_dialog(self, title: str, filters: str, chosen: Chosen) -> QFileDialog:
        dialog = QFileDialog(self.parent, title, str(self._settings.value("folder", "")), filters)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def accept() -> None:
            path = Path(dialog.selectedFiles()[0])
            self._settings.setValue("folder", str(path.parent))
            chosen(path)

        dialog.accepted.connect(accept)
        return dialog

    def open_file(self, title: str, filters: str, chosen: Chosen) -> None:
        """Ask for a file to read. `filters` are as Qt writes them: "Meshes (*.stl *.obj)"."""
        dialog = self._file_dialog(title, f"{filters};;All files (*)", chosen)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.open()

    def open_folder(self, title: str, chosen: Chosen) -> None:
        dialog = self._file_dialog(title, "", chosen)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.open()

    def save_file(
        self,
        title: str,
        kinds: Mapping[str, str],
        name: str,
        chosen: Chosen,
        *,
        is_export: bool = True,
    ) -> None:
        """Ask where to write. An export is refused the `protected` files, whatever the user says.

        `kinds` maps endings to descriptions. A name with no ending gets the chosen kind's.
        """

        def checked(path: Path) -> None:
            try:
                refuse_inputs(path, self.protected() if is_export else ())
            except InputError as error:
                again = partial(self.save_file, title, kinds, name, chosen)
                ask(self.parent, title, str(error), [("Choose another…", again)])
            else:
                chosen(path)

        endings = {f"{text} (*{ending})": ending for ending, text in kinds.items()}
        dialog = self._file_dialog(title, ";;".join(endings), checked)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(next(iter(kinds)))
        dialog.filterSelected.connect(lambda text: dialog.setDefaultSuffix(endings[text]))
        dialog.selectFile(name)
        dialog.open()

    def value_dialog(self, title: str, text: str) -> QInputDialog:
        """Return an input dialog for the caller to set up, connect and open."""
        dialog = QInputDialog(self.parent)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(title)
        dialog.setLabelText(text)
        for label in dialog.findChildren(QLabel):
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setWordWrap(True)
        dialog.resize(460, dialog.height())
        return dialog
