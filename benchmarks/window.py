"""The window's speed. It needs a display; on a server, use xvfb-run."""

import gc
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.report import table
from benchmarks.speed import resident_megabytes
from ikspark.editing.edits import Selection
from ikspark.formats.scenes.scene_file import examples
from ikspark_gui.startup.threads import share_the_interpreter

_DRAGS = {  # shifts of the target, in metres: out of reach, and through a wall or a shelf
    "sawyer_boxes": [(0, 0, 0.25), (0.5, 0, 0.25)],
    "sawyer": [(0.7, 0, 0.1)],
    "ur5_table": [(0.2, 0.2, -0.1), (0.55, 0.2, 0.1)],
    "sawyer_workcell": [(0, 0, 0.45), (0.4, 0, 0.45)],
    "sawyer_shelf": [(0, 0, -0.3), (0.5, 0, -0.3)],
    "panda_shelf": [(0, 0, -0.25), (0.4, 0, -0.25)],
}
_TURNS = 3  # of dragging and orbiting, since the machine's speed drifts
_BARE = """
import os, pyvista, pyvistaqt
from PySide6.QtWidgets import QApplication
application = QApplication([])
plotter = pyvistaqt.QtInteractor(auto_update=False, multi_samples=0)
plotter.add_mesh(pyvista.Sphere(), render=False)
plotter.resize(1366, 768)
plotter.renderer.AddObserver("EndEvent", lambda *_: plotter.isVisible() and os._exit(0))
plotter.show()
application.exec()
"""
_OURS = """
import os
from PySide6.QtWidgets import QApplication
from ikspark_gui.main import main
loop = QApplication.exec
def watched(*_):
    view = next(w.view for w in QApplication.topLevelWidgets() if w.inherits("QMainWindow"))
    view.drawn.connect(lambda: view.isVisible() and view.robot.is_drawn and os._exit(0))
    loop()
QApplication.exec = watched
main([])
"""


def _start_row(repeats: int) -> list[str]:
    times = []
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"XDG_DATA_HOME": folder, "QT_API": "pyside6"}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        for script in (_BARE, _OURS) * (repeats + 1):
            began = time.perf_counter()
            subprocess.run([sys.executable, "-c", script], env=environment, check=True, timeout=120)
            times.append(time.perf_counter() - began)
    bare, ours = np.median(np.reshape(times[2:], (-1, 2)), axis=0)
    return [
        "start to first frame / a bare pyvistaqt window",
        f"{ours:.2f} / {bare:.2f} s",
        f"{ours / bare:.2f}",
        "1.5",
    ]


def _circle(driver: Any, start: np.ndarray, seconds: float) -> tuple[float, float]:
    """Frames a second while the mouse circles from `start`, and seconds to settle on release."""
    from driver import LEFT, NO_KEY, pause, point, until
    from PySide6.QtCore import QTimer
    from PySide6.QtTest import QTest

    overlay, frames, began = driver.view.overlay, [], time.perf_counter()

    def move() -> None:
        angle = 4 * (time.perf_counter() - began)
        QTest.mouseMove(overlay, point(start + 25 * np.array([np.cos(angle) - 1, np.sin(angle)])))

    connection = driver.view.drawn.connect(lambda: frames.append(1))
    mouse = QTimer(interval=8)  # a 125 Hz mouse
    mouse.timeout.connect(move)
    QTest.mousePress(overlay, LEFT, NO_KEY, point(start))
    mouse.start()
    pause(round(1000 * seconds))
    mouse.stop()
    rate, released = len(frames) / (time.perf_counter() - began), time.perf_counter()
    QTest.mouseRelease(overlay, LEFT, NO_KEY, point(start))
    until(lambda: not driver.session.solving.is_solving)
    settled = time.perf_counter() - released
    driver.view.drawn.disconnect(connection)
    return rate, settled


def _frame_rate_rows(driver: Any, seconds: float) -> Iterator[list[str]]:
    for example in examples():
        driver.open(example)
        if driver.errors:  # a gallery robot that is not installed
            driver.dismiss_dialogs()
            continue
        driver.document.select(Selection("target" if driver.scene.targets else "obstacle"))
        driver.settle()
        turns = []
        for _ in range(_TURNS):
            dragged, settled = _circle(driver, driver.handle("free").pixels[0], seconds)
            driver.settle()
            camera = driver.view.camera
            turns.append((dragged, _circle(driver, np.array([60.0, 100.0]), seconds)[0], settled))
            driver.view.look_from(camera)
            driver.settle()
        dragged, orbited, settled = np.mean(turns, axis=0)
        yield [
            f"{example}: frame rate dragging / orbiting",
            f"{dragged:.1f} / {orbited:.1f} per s; settled in {1000 * settled:.0f} ms",
            f"{dragged / orbited:.2f}",
            "at least 0.8",
        ]


def _recorded_drag(driver: Any, stops: list, speed: float = 0.15) -> Counter[str]:
    """Count the frames of each kind while the mouse takes the target through `stops` and back.

    `speed` is in metres a second.
    """
    from driver import LEFT, NO_KEY, pause, point
    from PySide6.QtTest import QTest

    home = np.array(driver.scene.targets[0].position)
    points = home + np.array([(0, 0, 0), *stops, *stops[-2::-1], (0, 0, 0)])
    times = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum() / speed)
    pixels, overlay, kinds = (
        np.array([driver.pixel(p) for p in points]),
        driver.view.overlay,
        Counter[str](),
    )

    def note() -> None:
        verdict, run = driver.session.solving.verdict, driver.timeline.live_pass
        is_solved = verdict is not None and verdict.status == "solved"
        is_own = run is not None and run.scene.targets == driver.scene.targets
        kinds["frames"] += 1
        kinds["solved"] += is_solved
        kinds["verdict"] += is_solved or bool(verdict and verdict.proof)
        kinds["own plots"] += is_own
        kinds["rank 1"] += is_solved and is_own and run.ending == "arrived"

    QTest.mousePress(overlay, LEFT, NO_KEY, point(pixels[0]))
    connection, began = driver.session.display.framing.connect(note), time.perf_counter()
    while (now := time.perf_counter() - began) < times[-1]:
        QTest.mouseMove(overlay, point([np.interp(now, times, axis) for axis in pixels.T]))
        pause(8)
    driver.session.display.framing.disconnect(connection)
    QTest.mouseRelease(overlay, LEFT, NO_KEY, point(pixels[0]))
    driver.settle()
    return kinds


def _share_row(title: str, part: int, whole: int, aim: float) -> list[str]:
    return [title, f"{part} / {whole}", f"{part / max(whole, 1):.2f}", f"at least {aim}"]


def _recorded_drag_rows(driver: Any, example: str, stops: list) -> Iterator[list[str]]:
    """Make the same drag with the live method off and on, and compare the two."""
    counts = []
    driver.window.docks["largest"].setFixedWidth(325)
    for is_live in (False, True):
        driver.session.look.set("live", is_live)
        driver.window.docks.show("largest")  # so that the 3D view has one size in both
        driver.window.docks.panel("largest").setVisible(is_live)
        driver.open(example)
        if driver.errors:  # a gallery robot that is not installed
            driver.dismiss_dialogs()
        else:
            counts.append(_recorded_drag(driver, stops))
    if not counts:
        yield [f"{example}: not installed", "", "", ""]
        return
    off, on = counts
    yield _share_row(f"{example}: own verdict, method off", off["verdict"], off["frames"], 0.9)
    yield _share_row(f"{example}: own verdict, method live", on["verdict"], on["frames"], 0.9)
    yield _share_row(f"{example}: plots of their own scene", on["own plots"], on["frames"], 0.9)
    yield _share_row(f"{example}: solved frames at rank 1", on["rank 1"], on["solved"], 0.9)
    yield _share_row(f"{example}: frames, live / off", on["frames"], off["frames"], 0.7)


def _endurance_rows(driver: Any, steps: int) -> Iterator[list[str]]:
    from driver import LEFT, NO_KEY, pause, point
    from PySide6.QtTest import QTest

    driver.open("sawyer")
    overlay, start, sizes = driver.view.overlay, driver.handle("free").pixels[0], []
    solved = Counter[str]()
    driver.session.solving.caught_up.connect(lambda: solved.update(["steps"]))
    for fifth in range(1, 6):  # one gesture for each
        QTest.mousePress(overlay, LEFT, NO_KEY, point(start))
        angle = 0.0
        while solved["steps"] < fifth * steps // 5:  # moves within one frame make one step
            angle += 0.1
            QTest.mouseMove(
                overlay, point(start + 25 * np.array([np.cos(angle) - 1, np.sin(angle)]))
            )
            pause(8)
        QTest.mouseMove(overlay, point(start))
        QTest.mouseRelease(overlay, LEFT, NO_KEY, point(start))
        sizes.append(resident_megabytes())
    yield [
        f"memory after {steps} drag steps / after {steps // 5}",
        f"{sizes[-1]:.0f} / {sizes[0]:.0f} MB",
        f"{sizes[-1] / sizes[0]:.3f}",
        "flat",
    ]
    pause(1500)
    before = time.process_time()
    pause(3000)
    used = time.process_time() - before
    yield ["idle: processor time / wall time", f"{used:.3f} / 3 s", f"{used / 3:.3f}", "none"]


def run(scale: float) -> None:
    from ikspark_gui.startup.preflight import window_obstacle

    if obstacle := window_obstacle():
        print(f"\nThe window is not measured. {obstacle}")
        return
    if "OPENBLAS_NUM_THREADS" not in os.environ:  # the app sets it, but numpy is loaded by now
        script = f"from benchmarks.window import run; run({scale})"
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        sys.stdout.flush()
        subprocess.run([sys.executable, "-c", script], env=environment, check=True)
        return
    rows = [_start_row(max(2, round(7 * scale)))]
    os.environ["QT_API"] = "pyside6"
    sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
    from driver import Driver
    from PySide6.QtWidgets import QApplication

    application = QApplication([])
    share_the_interpreter()
    with tempfile.TemporaryDirectory() as folder:
        driver = Driver(Path(folder))
        gc.freeze()  # as the app does
        rows += [
            *(row for drag in _DRAGS.items() for row in _recorded_drag_rows(driver, *drag)),
            *_frame_rate_rows(driver, max(1.0, 2 * scale)),
            *_endurance_rows(driver, round(10_000 * scale)),
        ]
        driver.close()
    application.quit()
    table("The window", ["ratio of", "measured", "ratio", "target"], rows)
