"""Compiling the local solver with numba, without ever making an answer wait for it.

Compiling takes some seconds, once for each installation. Another process does it, and meanwhile
Python runs the same code, some hundred times slower. `python -m ikspark.local`
compiles at once.
"""

import atexit
import hashlib
import inspect
import math
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

from ikspark.geometry.approximate import box_distance
from ikspark.local import arrays, kinematics, levenberg_marquardt, residuals

Kernel = Callable[..., int]
_MODULES = (box_distance, kinematics, residuals, levenberg_marquardt)
_DONE, _BUSY = "compiled", "compiling"  # files in the cache folder
_ABANDONED = 180  # seconds after which another process's attempt counts as failed
_LOOK_EVERY = 0.5  # seconds
_START = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from ikspark.local.compilation import compile_now; compile_now(sys.argv[2])"
)


def _fingerprint() -> str:
    """Hash everything that makes numba compile anew."""
    numba = find_spec("numba")
    files = [module.__file__ for module in (*_MODULES, arrays)] + [numba and numba.origin]
    stamps = [(file, os.stat(file).st_mtime) for file in files if file]
    return hashlib.sha256(repr((stamps, sys.version, platform.machine())).encode()).hexdigest()[:16]


def _cache_homes() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute()
    if sys.platform != "win32":  # where numba's names would pass the limit of 260 characters
        yield Path(__file__).with_name("__pycache__")
    yield platformdirs.user_cache_path("ikspark", appauthor=False)


@cache
def cache_folder() -> tuple[Path | None, bool]:
    """Return the first folder that can be written, if any, and whether it is temporary."""
    for home in _cache_homes():
        with suppress(OSError):
            (folder := home / f"local-solver-{_fingerprint()}").mkdir(parents=True, exist_ok=True)
            probe = folder / f"probe-{os.getpid()}"  # os.access is always true on Windows
            probe.touch()
            probe.unlink()
            return folder, False
    with suppress(OSError):
        folder = Path(tempfile.mkdtemp(prefix="ikspark-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        return folder, True
    return None, False


@cache
def _register_helpers() -> None:
    """Let numba inline the kernel's helpers, which stay plain functions for Python."""
    from numba.extending import register_jitable

    for module in _MODULES:
        for function in vars(module).values():
            is_own = inspect.isfunction(function) and function.__module__ == module.__name__
            if is_own and function is not levenberg_marquardt.descend_from_each:
                register_jitable(error_model="numpy", forceinline=True)(function)


def _compiled(folder: Path, *, may_compile: bool) -> Kernel:
    """Load the kernel from the cache in that folder.

    If it is not there, as when another kind of processor shares the folder, it is compiled and
    stored, or else LookupError is raised.
    """
    import numba
    from numba.core import event

    _register_helpers()
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compile_lazily = numba.njit(cache=True, nogil=True, error_model="numpy")
        kernel = compile_lazily(levenberg_marquardt.descend_from_each)
    finally:
        numba.config.CACHE_DIR = usual

    class Refusal(event.Listener):
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"] is kernel and not may_compile:
                raise LookupError("the local solver is not in the cache")

        def on_end(self, ended: Any) -> None:
            pass

    empty = np.zeros((0, 0))
    nothing = arrays.NO_JOINTS, arrays.NO_CONDITIONS, arrays.NO_COLLISIONS
    with event.install_listener("numba:compile", Refusal()):
        kernel(*nothing, empty, empty, 0.0, empty, np.zeros(0), empty)
    return kernel


def compile_now(name: str | None = None) -> None:
    """Compile the kernel into the folder of that name, or else the usual one."""
    if (folder := Path(name) if name else cache_folder()[0]) and not (folder / _DONE).exists():
        _compiled(folder, may_compile=True)
        (folder / _DONE).touch()
        (folder / _BUSY).unlink(missing_ok=True)


def _compile_elsewhere(folder: Path, is_temporary: bool) -> bool:
    """Start a process that compiles, unless one is at work, and return whether it was started.

    It may outlive a short command, so that the next one finds the work done.
    """
    with suppress(OSError):
        if time.time() - (folder / _BUSY).stat().st_mtime > _ABANDONED:
            (folder / _BUSY).unlink()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / _BUSY).touch(exist_ok=False)
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(Path(__file__).parents[2]), str(folder)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=Path(sys.executable).parent,  # Windows would lock the user's folder
            start_new_session=True,  # Ctrl+C is not meant for it
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return False
    threading.Thread(target=process.wait, daemon=True).start()
    if is_temporary:
        atexit.register(process.kill)
    return True


class _Loader:
    def __init__(self) -> None:
        self.kernel: Kernel | None = None
        self._next_look, self._has_asked, self._lock = 0.0, False, threading.Lock()

    def load(self) -> Kernel | None:
        with self._lock:
            if self.kernel is None and time.monotonic() >= self._next_look:
                self._next_look = time.monotonic() + _LOOK_EVERY
                self._look()
            return self.kernel

    def _look(self) -> None:
        folder, is_temporary = cache_folder()
        if folder is None or find_spec("numba") is None:
            self._next_look = math.inf
            return
        if (folder / _DONE).exists():
            try:
                self.kernel = _compiled(folder, may_compile=False)
                return
            except Exception:  # a damaged cache or a broken numba must not cost the answer
                shutil.rmtree(folder, ignore_errors=True)
        self._has_asked = self._has_asked or _compile_elsewhere(folder, is_temporary)


_LOADER = _Loader()


def compiled_kernel() -> Kernel | None:
    """Return the compiled `descend_from_each` if it is ready, or else have it compiled.

    Loading it takes half a second, once for each process.
    """
    return _LOADER.kernel or _LOADER.load()
