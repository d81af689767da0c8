#!/usr/bin/env python3
"""Set IKSPARK up in .venv and run it. Needs only Python 3.11 or later.
On Windows, type py in place of python3.

python3 run.py [ARGS]            the window; ARGS go to ikspark-gui
python3 run.py solve ...         the command (also study, place, verify, checker, new, examples)
python3 run.py test [ARGS]       the tests, on two cores; or ARGS go to pytest
python3 run.py lint              ruff, mypy, the import contracts, and that imports are declared
python3 run.py bench [--quick]   the benchmarks
python3 run.py install EXTRA...  add gallery, dask, mosek, drake, roboplan or ssik
"""

from __future__ import annotations

import ctypes
import difflib
import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from ikspark_gui.startup.linux_libraries import LIBRARIES

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "ikspark-installed.json"
COMMANDS = ("solve", "study", "place", "verify", "checker", "new", "examples", "schema")
OLDEST = (3, 11)
NEWEST_CHECKED = (3, 14)  # the last Python for which .ci/check_wheels.py finds every wheel
WINDOWLESS_FLAGS = {"--info", "--reset", "--grade", "--add-to-menu", "--remove-from-menu"}
EXTRAS = ("gallery", "mosek", "dask", "drake", "roboplan", "ssik", "dev")
TEST_PROGRAMS = {"Xvfb": "xvfb", "xauth": "xauth"}


class SetupError(Exception):
    """Setting up cannot go on. Its text says why, and what the user can do."""


def say(text: str) -> None:
    """Tell the user, on standard error: standard output belongs to the command that is run."""
    print(f"run.py: {text}", file=sys.stderr, flush=True)


def step(failure: str, *command: object, **environment: str) -> None:
    """Run a command with these extra variables. If it fails, raise SetupError(failure)."""
    done = subprocess.run(
        [str(part) for part in command], stdout=sys.stderr, env={**os.environ, **environment}
    )
    if done.returncode:
        raise SetupError(failure)


def loads(library: str) -> bool:
    """Whether the shared library of that name can be loaded."""
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_system_parts(for_tests: bool) -> dict[str, str]:
    """What is missing, each with the Debian packages that supply it."""
    if not sys.platform.startswith("linux"):
        return {}
    missing = {name: packages for name, packages in LIBRARIES.items() if not loads(name)}
    if not for_tests and loads("libGLX_nvidia.so.0"):
        missing.pop("libGLX_mesa.so.0", None)
    if for_tests:
        missing.update({name: p for name, p in TEST_PROGRAMS.items() if not shutil.which(name)})
    return missing


def install_system_parts(missing: dict[str, str]) -> None:
    """Install what `missing_system_parts` found, after asking; or raise SetupError to say how."""
    if not missing:
        return
    packages = " ".join(missing.values()).split()
    lack = f"This system lacks {', '.join(missing)}."
    if not shutil.which("apt-get"):
        raise SetupError(f"{lack} Install them with your package manager, then run this again.")
    by_hand = f"{lack} To install: sudo apt-get install {' '.join(packages)}"
    prefix = []
    if sys.platform != "win32" and os.geteuid() != 0:
        if not sys.stdin.isatty() or not shutil.which("sudo"):
            raise SetupError(by_hand)
        say(f"{lack} Install {' '.join(packages)} with sudo? [y/N]")
        if sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise SetupError(by_hand)
        prefix = ["sudo"]
    say(f"Installing {' '.join(packages)}")
    subprocess.run([*prefix, "apt-get", "update", "-qq"], stdout=sys.stderr)  # old lists may do
    install = ("apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages)
    step(by_hand, *prefix, *install, DEBIAN_FRONTEND="noninteractive")


def install_python_parts(extras: set[str]) -> None:
    """Does nothing if this pyproject.toml, in this folder, is installed with those extras."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    try:
        stamp = json.loads(STAMP.read_text()) if PYTHON.exists() else {}
    except (OSError, ValueError):
        stamp = {}
    had = set(stamp.get("extras", ()))
    if stamp.get("project") == wanted and extras <= had:
        return
    if not PYTHON.exists() or not list(PYTHON.parent.glob("pip*")):
        if subprocess.run(
            [sys.executable, "-c", "import ensurepip"], capture_output=True
        ).returncode:
            install_system_parts(
                {"Python's venv module": "python{}.{}-venv".format(*sys.version_info)}
            )
        failure = f"Could not make {VENV}. Is that folder writable? docs/install.md has other ways."
        step(failure, sys.executable, "-m", "venv", "--clear", VENV)
    say("Step 1 of 3: installing into .venv. This takes a few minutes and about 1.6 GB, once.")
    chosen = sorted(extras | had)
    project = f"{ROOT}[{','.join(chosen)}]" if chosen else ROOT
    failure = "pip could not install the packages; its message is above."
    if sys.version_info[:2] > NEWEST_CHECKED:
        failure += (
            " This Python may be too new to have ready-made packages. Delete the folder .venv, "
            "and run this with Python {}.{}.".format(*NEWEST_CHECKED)
        )
    # Compiling a dependency needs tools that few have, and takes an hour to fail.
    pip = ("-m", "pip", "install", "--disable-pip-version-check", "--only-binary", ":all:")
    step(failure, PYTHON, *pip, "-e", project)
    say("Step 2 of 3: compiling IKSPARK's Python files.")  # pip skips an editable project's
    subprocess.run([PYTHON, "-m", "compileall", "-q", ROOT / "ikspark", ROOT / "ikspark_gui"])
    say("Step 3 of 3: compiling the local solver.")
    if subprocess.run([PYTHON, "-m", "ikspark.local"], stdout=sys.stderr).returncode:
        say("The local solver could not be compiled. It still works, but more slowly.")
    STAMP.write_text(json.dumps({"project": wanted, "extras": chosen}))


def run_module(*arguments: str, folder: Path | None = None) -> int:
    """Run `python -m ARGUMENTS` from .venv, in `folder` or here; gives its exit status."""
    command = [str(PYTHON), "-m", *arguments]
    if os.name == "posix":  # become the program, so that signals and its exit status are its own
        os.chdir(folder or os.getcwd())
        os.execv(PYTHON, command)
    process = subprocess.Popen(command, cwd=folder)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches it too, and it may need to save
    return process.wait()


def lint() -> int:
    """Run every linter; gives the worst exit status."""
    checks = (
        ("ruff", "check"),
        ("ruff", "format", "--check"),
        ("mypy",),
        ("lint-imports",),
        ("deptry", "."),
    )
    return max(
        subprocess.run([PYTHON.parent / tool, *rest], cwd=ROOT).returncode for tool, *rest in checks
    )


def main(arguments: list[str]) -> int:
    """Set up what the command in `arguments` needs, and run it; gives its exit status."""
    if sys.version_info[:2] < OLDEST:
        raise SetupError(
            f"IKSPARK needs Python 3.11 or later, and this is {sys.version.split()[0]}."
        )
    first, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    if first in ("-h", "--help"):
        print(__doc__)
        return run_module("ikspark_gui", "--help") if STAMP.exists() else 0
    if first in COMMANDS:
        install_python_parts(set())
        return run_module("ikspark", *arguments)
    if first == "install":
        if not set(rest) <= set(EXTRAS):
            raise SetupError(f"The extras are: {', '.join(EXTRAS)}.")
        install_python_parts(set(rest))
        return 0
    if first == "lint":
        install_python_parts({"dev"})
        return lint()
    if first == "bench":
        install_python_parts(set())
        return run_module("benchmarks", *rest, folder=ROOT)
    meant = difflib.get_close_matches(
        first, (*COMMANDS, "test", "lint", "bench", "install"), 1, 0.75
    )
    if meant and meant != [first] and first.isalpha() and not Path(first).exists():
        raise SetupError(f"There is no command '{first}'. Did you mean '{meant[0]}'?")
    if WINDOWLESS_FLAGS.isdisjoint(arguments):
        install_system_parts(missing_system_parts(for_tests=first == "test"))
    install_python_parts({"dev"} if first == "test" else set())
    if first == "test":
        return run_module("pytest", *(rest or ("-n", "2")), folder=ROOT)
    return run_module("ikspark_gui", *arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except SetupError as error:
        say(str(error))
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
