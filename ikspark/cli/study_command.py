"""`ikspark study` and `ikspark place`: many poses, in one cell."""

import json
import os
import signal
import sys
import threading
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ikspark.batch.process_pool import usable_cores
from ikspark.batch.workers import Workers, workers_for
from ikspark.cli.output import note, say
from ikspark.cli.scene_arguments import scene_of
from ikspark.errors import IksparkError, InputError, suggestion
from ikspark.formats.scenes.answer import answer_of
from ikspark.formats.scenes.overwriting import check_export, exporting, files_of
from ikspark.formats.studies.pose_file import PoseFile, read_poses
from ikspark.formats.studies.report import report_lines
from ikspark.formats.studies.verdict_table import StudyRun, verdict_lines
from ikspark.formats.text.files import write_atomically
from ikspark.model.options import Options
from ikspark.model.phrases import listed
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.model.study import Study, StudyPose
from ikspark.studies.findings import SOLVED, Findings
from ikspark.studies.floor_map import FloorMap, checked_rectangle
from ikspark.studies.layouts import Layout, layout_of
from ikspark.studies.placement import BaseSearch
from ikspark.studies.verdicts import PoseSolver, cell_of, study_and_poses, without_poses

_POSES_FOR_A_PROCESS = 100  # fewer are done before another process has started
_FAILURES_LISTED = 20
_SECONDS_BETWEEN_SAVES = 60
_SAVING_SHARE = 0.03  # of the run's time, at most
_SECONDS_TO_CONNECT = 20
_STOPPED = 130


def _inputs(arguments: Namespace) -> tuple[Scene, Study, PoseFile | Layout]:
    """Read the scene that all the poses share, the study's settings, and the poses."""
    given = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    options = {name: value for name, value in given.items() if value is not None}
    scene = scene_of(arguments)
    poses: PoseFile | Layout
    saved = {study.name: study for study in reversed(scene.studies)}
    if arguments.poses is None and not scene.studies:
        raise InputError(
            f"{arguments.scene}: it holds no study, so name a table of poses after it."
        )
    if arguments.poses is None or (
        arguments.poses in saved and not os.path.isfile(arguments.poses)
    ):
        study = saved.get(arguments.poses, scene.studies[0])
        poses = layout_of(scene, study)
    elif saved and not os.path.lexists(arguments.poses):
        hint = suggestion(arguments.poses, saved)
        raise InputError(f"{arguments.poses}: there is no such file, or study in the scene. {hint}")
    else:
        poses = read_poses(arguments.poses)
        study = replace(study_and_poses(scene, poses)[0], name=Path(arguments.poses).stem)
        for notice in poses.notices:
            note(f"note: {notice}")
    study = replace(study, orientation=arguments.orientation or study.orientation)
    return cell_of(scene, study, **options), study, poses


@contextmanager
def _workers(arguments: Namespace, worth_starting: int) -> Iterator[Workers]:
    if arguments.scheduler is None:
        jobs = arguments.jobs or max(1, min(usable_cores(), worth_starting))
        with closing(workers_for(jobs)) as workers:
            yield workers
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'dask[distributed]'.") from None
    try:
        client = Client(arguments.scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {arguments.scheduler} ({error}).") from None
    with closing(client):
        yield workers_for(None, client)


@contextmanager
def _stoppable() -> Iterator[Callable[[], bool]]:
    """Make Ctrl+C, or a request to terminate, only set a flag. A second one ends the program."""
    stop, previous = threading.Event(), {}

    def on_signal(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    if threading.current_thread() is threading.main_thread():
        previous = {
            each: signal.signal(each, on_signal) for each in (signal.SIGINT, signal.SIGTERM)
        }
    try:
        yield stop.is_set
    finally:
        for each, handler in previous.items():
            signal.signal(each, handler)


class _Outputs:
    """The export and the report. They are written now and then, in case the run is killed.

    Attributes:
        failures: For each file whose last writing failed, the reason. The other is still written.
    """

    def __init__(self, arguments: Namespace, cell: Scene) -> None:
        self._writers: dict[Path, Callable[[StudyRun], Iterator[str]]] = {}
        self.failures: dict[Path, str] = {}
        inputs = [*filter(None, (arguments.scene, arguments.poses)), *files_of(cell)]
        for path, endings, writer in (
            (arguments.export, (".csv",), verdict_lines),
            (arguments.report, (".html", ".htm"), report_lines),
        ):
            if path is None:
                continue
            if path.suffix.lower() not in endings:
                raise InputError(f"{path}: the name must end in {endings[0]}.")
            check_export(path, inputs, force=arguments.force)
            if path.is_dir() or not os.access(path.resolve().parent, os.W_OK):
                raise InputError(f"{path}: it cannot be written; its folder may be missing.")
            self._writers[path] = writer
        self._due = time.monotonic() + _SECONDS_BETWEEN_SAVES

    def __bool__(self) -> bool:
        return bool(self._writers)

    def write(self, run: StudyRun) -> None:
        started, self.failures = time.monotonic(), {}
        for path, writer in self._writers.items():
            try:
                with exporting(path, force=True):  # it was checked before the run
                    write_atomically(path, writer(run))
            except IksparkError as error:
                self.failures[path] = str(error)
        spent = time.monotonic() - started
        self._due = time.monotonic() + max(_SECONDS_BETWEEN_SAVES, spent / _SAVING_SHARE)

    def write_if_due(self, run: StudyRun) -> None:
        if time.monotonic() > self._due:
            self.write(run)


def _answer_line(run: StudyRun, number: int, pose: StudyPose, result: Result) -> str:
    target = run.study.aimed(run.scene.targets[run.study.target], pose)
    asked = {"position": target.position, "quat_xyzw": target.quat_xyzw, "axis": target.axis}
    answer = {"name": pose.name, **answer_of(result), "cause": run.findings.cause(number)}
    answer["target"] = {key: value for key, value in asked.items() if value is not None}
    answer["configuration"] = run.findings.configuration(number) or None
    answer["columns"] = dict(zip(run.columns, pose.notes, strict=True))
    return json.dumps(answer)


def _progress(total: float, **style: Any) -> Any:
    """Show progress: as a bar on a terminal, and in a log as a line each half minute."""
    if sys.stderr.isatty():
        return tqdm(total=total, leave=False, **style)
    return tqdm(total=total, delay=30, mininterval=30, maxinterval=30, ascii=True, **style)


def study(arguments: Namespace) -> int:
    """Run a study. Returns 0 if every pose is solved, 1 if not, and 130 if it was stopped."""
    cell, study, poses = _inputs(arguments)
    outputs = _Outputs(arguments, cell)
    notices = tuple(poses.notices) if isinstance(poses, PoseFile) else ()
    run = StudyRun(cell, study, poses, poses.columns, Findings(cell, len(poses)), notices)
    solver, failures = PoseSolver(without_poses(study), certificates=arguments.json), 0
    with (
        _workers(arguments, len(poses) // _POSES_FOR_A_PROCESS) as workers,
        _stoppable() as stopped,
        _progress(len(poses), unit="pose") as bar,
        closing(workers.map(cell, solver, poses, stopped)) as verdicts,
    ):
        try:
            for number, (pose, (result, _)) in enumerate(verdicts):
                run.findings.record(number, pose.position, result)
                if arguments.json:
                    say(_answer_line(run, number, pose, result), owes_files=bool(outputs))
                elif result.status != "solved" and (failures := failures + 1) <= _FAILURES_LISTED:
                    remedy = run.findings.remedies.get(number, "")
                    name = pose.name if pose.name.isprintable() else repr(pose.name)
                    line = f"{name}: {result.message} {remedy}".rstrip()
                    say(line, owes_files=bool(outputs))
                bar.update()
                outputs.write_if_due(run)
        finally:
            if run.findings.statuses.any():
                outputs.write(run)
            for failure in outputs.failures.values():
                note(failure)
    status = _conclude(run.findings, arguments, unlisted=failures - _FAILURES_LISTED)
    return 2 if outputs.failures else status


def _conclude(findings: Findings, arguments: Namespace, unlisted: int) -> int:
    for notice in findings.notices:
        note(f"note: {notice}")
    if unlisted > 0:
        print(f"... and {unlisted:,} more, which --report, --export and --json list.")
    is_finished = bool(findings.statuses.all())
    summary = f"{'' if is_finished else 'Stopped: '}{findings.headline()}. {findings.summary()}"
    print(summary.rstrip(), file=sys.stderr if arguments.json else sys.stdout)
    if not is_finished:
        return _STOPPED
    return 0 if (findings.statuses == SOLVED).all() else 1


def _drawn(floor: FloorMap, total: int) -> str:
    """Draw the map as text, with y upwards."""
    columns, rows = floor.counts.shape
    sample = f"a sample of {floor.out_of}" if floor.out_of < total else f"{total}"
    lines = [f"Poses reached, of {sample}, from each x and y in metres (#: no room for the base)"]
    for row in reversed(range(rows)):
        counts = floor.counts[:, row].tolist()
        cells = ("#" if count < 0 else f"{count:.0f}" if count >= 0 else "?" for count in counts)
        lines.append(f"{floor.centre((0, row))[1]:7.2f} |" + "".join(f"{c:>6}" for c in cells))
    lines.append(" " * 9 + "".join(f"{floor.centre((k, 0))[0]:6.2f}" for k in range(columns)))
    return "\n".join(lines)


def place(arguments: Namespace) -> int:
    """Search for a base. Returns 0 if it reaches every pose, 1 if not, and 130 if stopped."""
    within = checked_rectangle(arguments.within)
    cell, study, poses = _inputs(arguments)
    with (
        _workers(arguments, len(poses) // 4) as workers,
        _stoppable() as stopped,
        _progress(100, bar_format="{l_bar}{bar}| {elapsed}") as bar,
    ):
        search = BaseSearch(
            cell, study, poses, within, workers, stopped, keep_heading=arguments.keep_heading
        )
        for floor in search.steps():
            bar.update(round(100 * floor.progress) - bar.n)
    best = search.map.best
    if not arguments.json:
        print(_drawn(search.map, len(poses)))
    if best is None:
        note("stopped before a base was chosen.")
        return _STOPPED
    base = best.base and asdict(best.base)
    missed = [pose.name for pose, found in zip(poses, best.postures, strict=True) if not found]
    if arguments.json:
        answer = {"base": base, "postures": best.postures, "room": best.room}
        print(json.dumps(answer | {"reached": len(poses) - len(missed), "message": best.message}))
    else:
        print(best.message)
    if base and not arguments.json:
        if missed:
            print(f"No posture was found for {listed(missed)}; 'ikspark study' can say why.")
        print(f'Put this in the scene: "base": {json.dumps(base)}')
    return 1 if missed else 0
