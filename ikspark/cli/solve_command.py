"""`ikspark solve`: many scenes, each answered whatever happens to the others."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, fields, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from ikspark.api.calls import solve
from ikspark.batch.workers import WorkerContext, workers_for
from ikspark.cli.output import note, say
from ikspark.editing.waypoints import with_waypoints
from ikspark.errors import IksparkError, InputError, errors_at
from ikspark.formats.exchange import moveit_scene
from ikspark.formats.exchange.exports import (
    export_ending,
    export_obstacles,
    export_postures,
    postures_of,
)
from ikspark.formats.exchange.imports import import_start
from ikspark.formats.robots.loading import load_robot
from ikspark.formats.robots.xacro_files import parse_arguments
from ikspark.formats.scenes.answer import answer_of, error_answer
from ikspark.formats.scenes.overwriting import check_export, exporting, files_of
from ikspark.formats.scenes.scene_file import read_scene
from ikspark.formats.studies.pose_file import read_poses
from ikspark.formats.text.files import write_atomically
from ikspark.formats.text.json_files import readable_json
from ikspark.formats.text.private_paths import without_folders
from ikspark.model.options import Options
from ikspark.model.result import Result
from ikspark.model.robot import Robot
from ikspark.model.scene import Scene
from ikspark.motions.timing import check_pace

_EXIT_STATUS = {"solved": 0, "closest": 0, "infeasible": 1, "undecided": 1, "error": 2}


@dataclass(frozen=True)
class _Report:
    """A scene's result, or the error that kept it from having one."""

    name: str
    error: str = ""
    result: Result | None = None
    scene: Scene | None = None

    @property
    def answer(self) -> dict[str, Any]:
        body = answer_of(self.result) if self.result else error_answer(self.error)
        return {"scene": self.name, **body}


@lru_cache(maxsize=32)
def _remembered(name: str, arguments: Any, folders: Any, **rest: Any) -> Robot:
    return load_robot(name, xacro_args=dict(arguments), mesh_folders=folders, **rest)


_MOST_COLUMNS = 8  # postures that are printed side by side


def _load_once(given: Any, name: str, xacro_args: Any, mesh_folders: Any, **rest: Any) -> Robot:
    """Load a robot once for all scenes. The `given` xacro arguments override the scene's."""
    return _remembered(name, tuple((xacro_args | given).items()), tuple(mesh_folders), **rest)


def _solve_file(
    context: WorkerContext, name: str, arguments: Namespace, options: dict[str, Any]
) -> _Report:
    try:
        loader = partial(_load_once, parse_arguments(arguments.xacro_arg))
        scene = read_scene(name, allow_xacro=arguments.allow_xacro, robot_loader=loader)
        if arguments.closest is not None:
            scene = replace(scene, closest=arguments.closest)
        if arguments.path:
            poses = read_poses(arguments.path)
            with errors_at(str(arguments.path)):
                scene = with_waypoints(scene, poses)
            scene = replace(scene, notices=(*scene.notices, *poses.notices))
        if arguments.start:
            scene, (_, *notices) = import_start(scene, arguments.start)
            scene = replace(scene, notices=(*scene.notices, *notices))
        kept = scene if arguments.export else None
        return _Report(
            name, result=solve(scene, cancelled=context.cancelled, **options), scene=kept
        )
    except IksparkError as error:
        return _Report(name, str(error))
    except Exception as error:  # a fault of ours must not cost the other files their answers
        return _Report(name, f"{name}: IKSPARK failed ({error!r}); please report this scene.")


def _reports(arguments: Namespace, options: dict[str, Any]) -> Iterator[_Report]:
    task = partial(_solve_file, arguments=arguments, options=options)
    with closing(workers_for(min(arguments.jobs, len(arguments.scenes)))) as workers:
        for _, report in workers.map(None, task, arguments.scenes, bool):
            yield report


def _readable(report: _Report, result: Result, with_joints: bool) -> str:
    lines = [f"{report.name}: {result.message} [{result.seconds:.3f} s]"]
    lines += [f"  remedy: {remedy.text}" for remedy in result.remedies or ()]
    if with_joints and result.details:
        lines.append(f"  {result.details}")
    if with_joints and result.joints and len(result.postures) > _MOST_COLUMNS:
        lines.append(f"  One posture a line: {', '.join(result.joints)}")
        for number, posture in enumerate(result.postures, 1):
            values = np.hstack([posture[name] for name in result.joints])
            lines.append(f"  {number:4}" + "".join(f" {value:10.6f}" for value in values))
    elif with_joints and result.joints:
        width = max(map(len, result.joints))
        for name in result.joints:
            values = np.hstack([posture[name] for posture in result.postures])
            lines.append(f"  {name:<{width}}" + "".join(f" {value:10.6f}" for value in values))
    return "\n".join(lines)


def run(arguments: Namespace) -> int:
    _remembered.cache_clear()
    given = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    options = {name: value for name, value in given.items() if value is not None}
    Options(**options)
    if arguments.export:
        if export_ending(arguments.export) == moveit_scene.ENDING and len(arguments.scenes) > 1:
            raise InputError(f"{arguments.export}: it can hold the obstacles of only one scene.")
        check_pace(arguments.speed, arguments.acceleration)
        check_export(arguments.export, arguments.scenes, force=arguments.force)
    stream = _reports(arguments, options)
    if len(arguments.scenes) > 1 and sys.stderr.isatty():
        from tqdm import tqdm

        stream = iter(tqdm(stream, total=len(arguments.scenes), unit="scene", leave=False))
    reports, told, owes_files = [], set(), bool(arguments.export)
    for report in stream:
        reports.append(report)
        if arguments.json:
            say(json.dumps(report.answer), owes_files=owes_files)
        elif report.result:
            say(_readable(report, report.result, len(arguments.scenes) == 1), owes_files=owes_files)
        notices = report.result.notices if report.result else ()
        for text in (report.error, *(f"note: {notice}" for notice in notices)):
            if text and text not in told:
                told.add(text)
                note(text)
    if arguments.export:
        _export(reports, arguments)
    return max(
        _EXIT_STATUS[report.result.status if report.result else "error"] for report in reports
    )


def _export(reports: list[_Report], arguments: Namespace) -> None:
    path, force = arguments.export, arguments.force
    answered = [(r.name, r.scene, r.result) for r in reports if r.scene and r.result]
    inputs = {file for _, scene, _ in answered for file in files_of(scene)}
    if export_ending(path) == ".json" and answered:
        answers = [
            report.answer
            | {key: without_folders(report.answer[key]) for key in ("scene", "message")}
            for report in reports
        ]
        data = answers if len(reports) > 1 else answer_of(answered[0][2])
        with exporting(path, inputs, force=force):
            write_atomically(path, readable_json(data) + "\n")
        return
    if export_ending(path) == moveit_scene.ENDING and answered:
        with exporting(path, inputs, force=force):
            notices = export_obstacles(answered[0][1], path)
        for notice in notices:
            note(f"note: {notice}")
        return
    usable = [entry for entry in answered if entry[2].joints is not None]
    if not usable:
        kept = " The file there is from an earlier run." if path.is_file() else ""
        note(f"no posture, so {path} was not written.{kept}")
        return
    if len(usable) < len(reports):
        note(f"{len(reports) - len(usable)} without a posture left out of {path}.")
    if len({scene.robot.digest for _, scene, _ in usable}) > 1:
        raise InputError(f"{path}: only a .json export can hold postures of different robots.")
    named = [(Path(name).stem, result) for name, _, result in usable]
    postures = postures_of(usable[0][1], named, arguments.speed, arguments.acceleration)
    with exporting(path, inputs, force=force):
        export_postures(postures, path)
    for notice in postures.notices:
        note(f"note: {notice}")
