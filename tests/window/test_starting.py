"""Starting on other people's computers: old graphics, crashes, reports and the desktop's menu."""

import configparser
import os
import plistlib
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit

import ikspark
from ikspark_gui import main as command
from ikspark_gui.startup import desktop_menu, graphics, preflight
from ikspark_gui.startup.crash_log import Crash, earlier_crashes
from ikspark_gui.startup.diagnostics import diagnostics
from ikspark_gui.startup.graphics import Graphics, find_graphics
from ikspark_gui.startup.settings import SOFTWARE_OPENGL, reset_settings, settings_in
from ikspark_gui.window.menus.support import offer_crash_log

ROOT = Path(__file__).parents[2]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it steers Mesa and XDG folders")


def python(*arguments, **variables):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=ROOT,
        env=os.environ | {name: str(value) for name, value in variables.items()},
        capture_output=True,
        text=True,
    )


@linux_only
def test_with_no_opengl_there_is_advice_and_no_crash(tmp_path):
    done = python("-m", "ikspark_gui", LIBGL_DRIVERS_PATH=tmp_path, XDG_DATA_HOME=tmp_path)
    assert done.returncode == 2 and done.stderr.count("\n") == 1
    assert "needs OpenGL 3.2" in done.stderr and "libgl1-mesa-dri" in done.stderr


@pytest.mark.parametrize(
    ("system", "tries", "advice"), [("win32", 2, "Remote Desktop"), ("darwin", 1, "Mac")]
)
def test_a_driver_that_crashes_takes_only_the_probe_with_it(monkeypatch, system, tries, advice):
    probes, probe = [], graphics._probe
    monkeypatch.setattr(graphics, "_PROBE", "import os; os._exit(139)")
    monkeypatch.setattr(graphics, "_probe", lambda changes: probes.append(changes) or probe({}))
    monkeypatch.setattr(graphics.sys, "platform", system)
    found = find_graphics()
    assert not found.is_usable and advice in found.advice and "139" in found.advice
    assert probes == [{}, {"QT_OPENGL": "software"}][:tries]


_CRASH_ONCE_DRAWN = """
import ctypes, resource
from PySide6.QtCore import QTimer
from ikspark_gui import main
from ikspark_gui.startup.crash_log import CrashLog
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
note = CrashLog.note_window_drawn
def faulty_driver():
    ctypes.string_at(0)
def note_and_crash(log):
    note(log)
    QTimer.singleShot(0, faulty_driver)
CrashLog.note_window_drawn = note_and_crash
main.main([])
"""


@linux_only
def test_old_opengl_gives_way_to_software_and_a_crash_leaves_a_log(tmp_path):
    done = python("-c", _CRASH_ONCE_DRAWN, MESA_GL_VERSION_OVERRIDE="2.1", XDG_DATA_HOME=tmp_path)
    logs = tmp_path / "ikspark/logs"
    (crash,) = earlier_crashes(logs)
    assert done.returncode < 0 and "in faulty_driver" in crash.text, done.stderr
    assert "llvmpipe" in crash.text and not crash.was_at_start
    assert crash.put_away().file.read_text() == crash.text and not earlier_crashes(logs)


_LOG_AND_WAIT = """
import sys, pathlib
from ikspark_gui.startup.crash_log import CrashLog
log = CrashLog(pathlib.Path(sys.argv[1]))
log.write("Windows fatal exception: code 0x8001010d" * (sys.argv[2] == "noisy"))
print(flush=True)
sys.stdin.read()
log.close()
"""


@pytest.mark.parametrize("kind", ["noisy", "killed"])
def test_a_run_that_goes_on_or_ends_or_is_killed_is_no_crash(tmp_path, kind):
    words = [sys.executable, "-c", _LOG_AND_WAIT, tmp_path, kind]
    with subprocess.Popen(words, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        run.stdout.readline()
        assert not earlier_crashes(tmp_path) and list(tmp_path.glob("*.log"))
        if kind == "killed":
            run.kill()
    assert not earlier_crashes(tmp_path) and not list(tmp_path.iterdir())


@pytest.mark.usefixtures("unpainted")
def test_the_window_offers_the_log_and_copies_diagnostics(app, tmp_path):
    crash = Crash(tmp_path / "crash.log", "Fatal Python error: <b>Segmentation fault")
    software = Graphics(True, "llvmpipe", is_software=True)
    for label in ("Always draw this way", "Show the log"):
        offer_crash_log(app.window, app.session, crash, software)
        assert "crashed while starting" in app.notices
        app.answer(label, app.window.banners.notices[-1][1])
    shown = app.dialog(QDialog).findChild(QPlainTextEdit).toPlainText()
    assert shown.startswith(crash.text) and "Renderer: llvmpipe" in shown
    assert app.session.settings.value(SOFTWARE_OPENGL, False, bool)
    app.dismiss_dialogs()

    app.menu("Help", "Copy diagnostics")
    facts = dict(line.split(": ", 1) for line in QApplication.clipboard().text().splitlines())
    assert facts["IKSPARK"] == ikspark.__version__ and "vtk 9." in facts["Packages"]
    assert "OpenGL" in facts["Renderer"] and "at scale" in facts["Screens"]


def test_diagnostics_need_no_display_and_do_not_name_the_user(monkeypatch, capsys):
    monkeypatch.setattr(command, "window_obstacle", lambda: "There is no display.")
    monkeypatch.setenv("QT_PLUGIN_PATH", str(Path.home() / "plugins"))
    assert command.main(["--info"]) == 0
    text = capsys.readouterr().out
    assert "There is no display." in text and f"QT_PLUGIN_PATH=~{os.sep}plugins" in text
    monkeypatch.setitem(sys.modules, "ikspark.local.compilation", None)
    assert "The library: cannot be loaded" in diagnostics("There is no display.")


def test_with_no_console_a_failure_is_shown_in_a_dialog(monkeypatch):
    shown = []
    monkeypatch.setattr(command, "window_obstacle", lambda: "There is no display.")
    monkeypatch.setattr(command, "alert", shown.append)
    monkeypatch.setattr(sys, "argv", ["ikspark-app"])
    for stream in ("stdout", "stderr"):
        monkeypatch.setattr(sys, stream, None)
    assert command.main_from_desktop() == 2 and shown == ["There is no display."]


def test_a_library_that_fails_on_windows_points_to_anaconda(monkeypatch):
    monkeypatch.setattr(preflight.sys, "platform", "win32")
    advice = preflight.library_advice(ImportError("DLL load failed while importing QtCore"))
    assert "QtCore" in advice and "Anaconda" in advice and "apt-get" not in advice


def test_a_reset_keeps_the_progress_in_lessons_and_a_copy_of_the_rest(tmp_path):
    assert "already" in reset_settings(tmp_path)
    (tmp_path / "settings.ini").write_text("[look]\ndark=true\n[progress]\nfirst\\step=4\n")
    reset_settings(tmp_path)
    assert settings_in(tmp_path).allKeys() == ["progress/first/step"]
    assert "dark=true" in (tmp_path / "old-settings.ini").read_text()


@linux_only
def test_the_menu_entry_on_linux_survives_an_awkward_path(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "executable", "/home/Zoë O'Neil/100% $ure/python")
    assert command.main(["--add-to-menu"]) == 0
    (parser := configparser.RawConfigParser()).read(tmp_path / "applications/ikspark.desktop")
    entry = parser["Desktop Entry"]
    assert entry["Exec"].startswith(r""""/home/Zoë O'Neil/100%% \\$ure/python" -P -m ikspark_gui""")
    assert entry["Terminal"] == "false" and Path(entry["Icon"]).is_file()
    assert command.main(["--remove-from-menu"]) == 0 and not list(tmp_path.glob("*/*"))

    (tmp_path / "applications").rmdir()
    (tmp_path / "applications").touch()
    assert command.main(["--add-to-menu"]) == 2


@pytest.mark.skipif(sys.platform == "win32", reason="files there have no executable bit")
def test_the_app_bundle_for_a_mac_is_complete(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(sys, "platform", "darwin")
    desktop_menu.add_to_menu()
    contents = tmp_path / "Applications/IKSPARK.app/Contents"
    description = plistlib.loads((contents / "Info.plist").read_bytes())
    program = contents / "MacOS" / description["CFBundleExecutable"]
    assert os.access(program, os.X_OK) and sys.executable in shlex.split(program.read_text())
    with Image.open(contents / "Resources" / description["CFBundleIconFile"]) as icon:
        assert icon.format == "ICNS" and len(icon.convert("RGB").getcolors(10**6)) > 10
    desktop_menu.remove_from_menu()
    assert not contents.parent.exists()
