"""From the command to a window: a log for a crash, a way to draw, and progress while loading."""

import sys
import traceback
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings, Qt, QTemporaryDir

from ikspark_gui.startup.crash_log import Crash, CrashLog, earlier_crashes
from ikspark_gui.startup.graphics import Graphics, find_graphics
from ikspark_gui.startup.preflight import CannotStart
from ikspark_gui.startup.settings import SOFTWARE_OPENGL, data_folder, settings_in

if TYPE_CHECKING:
    from ikspark_gui.window.main_window import MainWindow


def launch(arguments: Namespace) -> int:
    """Run the window as the command's `arguments` ask; gives the exit status.

    Raises CannotStart, or ImportError for a library that does not load.
    """
    folder, scratch = data_folder(), QTemporaryDir()
    is_attended = not (arguments.screenshot or arguments.handout)
    if not is_attended:  # a picture must not depend on, or disturb, the user's layout and files
        folder = Path(scratch.path())
    settings, crashes = settings_in(folder), earlier_crashes(folder / "logs")
    graphics = _choose_graphics(
        prefers_software=arguments.software_opengl
        or bool(settings.value(SOFTWARE_OPENGL, False, bool))
        or any(crash.was_at_start for crash in crashes),
        is_first_start=not settings.allKeys(),
    )
    with closing(CrashLog(folder / "logs")) as log:
        log.write(f"Drawing with {graphics.renderer}, on {graphics.window_system}.")
        window = _open(arguments, settings, folder, shows_progress=is_attended)
        window.view.drawn.connect(log.note_window_drawn, Qt.ConnectionType.SingleShotConnection)
        if is_attended:
            _tell_of_trouble(window, crashes, graphics)
        from ikspark_gui.application import run_window

        return run_window(window, arguments)


def _choose_graphics(*, prefers_software: bool, is_first_start: bool) -> Graphics:
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(find_graphics, prefers_software=prefers_software)
        # Meanwhile, load what is needed anyway; but nothing that is slow before progress is shown.
        import_module("PySide6.QtWidgets")
        import_module("numpy" if is_first_start else "ikspark")
    if not (graphics := search.result()).is_usable:
        raise CannotStart(graphics.advice)
    graphics.adopt()
    return graphics


def _open(
    arguments: Namespace, settings: QSettings, folder: Path, *, shows_progress: bool
) -> "MainWindow":
    from PySide6.QtWidgets import QApplication

    from ikspark_gui.startup.splash import Splash

    QApplication(sys.argv[:1])  # PySide keeps it until the program ends
    splash = Splash(is_first_start=not settings.allKeys())
    try:
        if shows_progress:
            splash.load_libraries()
        from ikspark_gui.application import open_window

        return open_window(arguments, settings, folder)
    except ImportError:
        raise
    except Exception as error:
        cause = traceback.format_exception_only(error)[-1].strip()
        place = traceback.extract_tb(error.__traceback__)[-1]
        raise CannotStart(
            f"The window could not be built ({cause}, in {Path(place.filename).name}, line "
            f"{place.lineno}). Try 'ikspark-gui --reset'. If that does not help, report this "
            "message together with what 'ikspark-gui --info' prints."
        ) from None
    finally:
        splash.hide()
        splash.deleteLater()


def _tell_of_trouble(window: "MainWindow", crashes: list[Crash], graphics: Graphics) -> None:
    from ikspark_gui.window.menus.support import offer_crash_log

    if kept := [crash.put_away() for crash in crashes]:
        offer_crash_log(window, window.session, kept[-1], graphics)
    elif graphics.is_software:
        window.session.notices.mention(
            "The 3D view is drawn without the graphics card, so it is slower."
        )
