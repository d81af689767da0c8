"""The `ikspark-gui` command, and `ikspark-app`, which is the same with no console window."""

import argparse
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from ikspark_gui.startup.alerts import alert
from ikspark_gui.startup.preflight import (
    CannotStart,
    library_advice,
    prepare_for_qt,
    window_obstacle,
)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ikspark-gui", description="Drag a target and watch the relaxation solve it."
    )
    parser.add_argument(
        "source",
        nargs="?",
        metavar="SCENE|URDF|NAME",
        help="a scene, robot, run or lesson file, or a bundled example or robot",
    )
    parser.add_argument(
        "--lesson",
        metavar="N",
        help="a lesson's number, a lesson file, or a timed plan: tour, demo or class",
    )
    parser.add_argument(
        "--screenshot",
        type=Path,
        metavar="FILE.png",
        help="solve, save a picture of the window, exit",
    )
    parser.add_argument(
        "--handout",
        type=Path,
        metavar="FILE.pdf",
        help="write the course, or with --lesson that lesson, as a handout, and exit",
    )
    parser.add_argument(
        "--no-answers",
        action="store_true",
        help="with --handout: leave out the answers and worked solutions",
    )
    parser.add_argument(
        "--homework",
        type=Path,
        metavar="FILE.yaml",
        help="write the exercises of --lesson, or of the whole course, as homework: without "
        "solutions, and with a variant for each student; then exit",
    )
    parser.add_argument(
        "--grade",
        nargs="+",
        type=Path,
        metavar="SCENE",
        help="mark students' saved scenes (files or folders) against the exercises of --lesson, "
        "or of the whole course; print a CSV and exit",
    )
    parser.add_argument(
        "--marks", type=Path, metavar="FILE.csv", help="with --grade: write the CSV to this file"
    )
    parser.add_argument(
        "--force", action="store_true", help="replace an output file that is not an earlier export"
    )
    parser.add_argument("--theme", choices=["light", "dark"])
    parser.add_argument("--allow-xacro", action="store_true", help="expand a scene's xacro unasked")
    parser.add_argument("--xacro-arg", action="append", default=[], metavar="NAME:=VALUE")
    computer = parser.add_argument_group("this computer")
    computer.add_argument(
        "--software-opengl", action="store_true", help="draw without the graphics card"
    )
    chores = computer.add_mutually_exclusive_group()
    for flag, purpose in (
        ("--info", "print what a bug report needs"),
        ("--reset", "restore the default settings and layout"),
        ("--add-to-menu", "add IKSPARK to the desktop's menu of programs"),
        ("--remove-from-menu", "remove it from that menu"),
    ):
        chores.add_argument(flag, action="store_true", help=f"{purpose}, and exit")
    parser.add_argument("--from-desktop", action="store_true", help=argparse.SUPPRESS)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, by default the program's; gives its exit status."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # as on Windows with no console
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):  # a name may not fit the console's code page
            stream.reconfigure(errors="backslashreplace")
    arguments = _parser().parse_args(argv)
    prepare_for_qt()
    try:
        return _run_sparing_files(arguments)
    except CannotStart as error:
        message = str(error)
    except ImportError as error:
        message = library_advice(error)
    print(f"ikspark-gui: {message}", file=sys.stderr)
    if arguments.from_desktop:
        alert(message)
    return 2


def main_from_desktop() -> int:
    """As `main`, but a failure to start is shown in a dialog, since nobody sees a terminal."""
    return main(["--from-desktop", *sys.argv[1:]])


def _run_sparing_files(arguments: argparse.Namespace) -> int:
    """Run the job, unless the file that it is to write would replace one of the user's."""
    marks = arguments.marks if arguments.grade else None
    if not (output := marks or arguments.homework or arguments.screenshot or arguments.handout):
        return _run(arguments)
    from ikspark.errors import InputError
    from ikspark.formats.scenes.overwriting import check_export, note_export

    try:
        inputs = filter(None, (arguments.source, arguments.lesson))
        check_export(output, inputs, force=arguments.force)
    except InputError as error:
        raise CannotStart(str(error)) from None
    if (status := _run(arguments)) == 0:
        note_export(output)
    return status


def _run(arguments: argparse.Namespace) -> int:
    # The imports are here so that each job loads only what it needs, and Qt only once it can work.
    if arguments.grade:
        from ikspark_gui.course.homework.grading import grade_command

        return grade_command(arguments.grade, arguments.lesson, arguments.marks)
    if arguments.homework:
        from ikspark_gui.course.homework.setting import homework_command

        return homework_command(arguments.lesson, arguments.homework)
    if arguments.info:
        from ikspark_gui.startup.diagnostics import diagnostics
        from ikspark_gui.startup.graphics import find_graphics

        software = arguments.software_opengl
        print(diagnostics(window_obstacle() or find_graphics(prefers_software=software)))
        return 0
    if arguments.reset:
        from ikspark_gui.startup.settings import data_folder, reset_settings

        print(reset_settings(data_folder()))
        return 0
    if arguments.add_to_menu or arguments.remove_from_menu:
        return _change_menu(adds=arguments.add_to_menu)
    if obstacle := window_obstacle():
        raise CannotStart(obstacle)
    # The matrices are small, and idle BLAS threads spin on the cores that drawing needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl+C
    gc.disable()  # until the window is built: collecting what is all kept only slows the start
    from ikspark_gui.launch import launch

    return launch(arguments)


def _change_menu(*, adds: bool) -> int:
    from ikspark.errors import IksparkError
    from ikspark_gui.startup.desktop_menu import add_to_menu, remove_from_menu

    try:
        print(add_to_menu() if adds else remove_from_menu())
    except IksparkError as error:
        raise CannotStart(str(error)) from None
    return 0
