"""A study's verdicts as CSV, a row for each pose. It can be read again as a table of poses."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ikspark.formats.exchange.posture_set import flattened
from ikspark.formats.exchange.tables import safe_row
from ikspark.formats.studies.headers import SETTINGS, has_a_meaning
from ikspark.model.scene import Scene
from ikspark.model.study import Study, StudyPose
from ikspark.model.transforms import Vec3, vec3
from ikspark.studies.findings import STATUSES, Findings
from ikspark.studies.verdicts import study_and_poses

_QUATERNION, _APPROACH = ["qx", "qy", "qz", "qw"], ["approach_x", "approach_y", "approach_z"]


@dataclass(frozen=True, eq=False)
class StudyRun:
    """A study as far as it has got. `poses` can be gone through more than once, and `columns` are
    the titles of their notes.
    """

    scene: Scene
    study: Study
    poses: Iterable[StudyPose]
    columns: tuple[str, ...]
    findings: Findings
    notices: tuple[str, ...] = ()


def _line(cells: Iterable[object]) -> str:
    stream = io.StringIO()
    csv.writer(stream).writerow(safe_row(cells))
    return stream.getvalue()


def _distinct(titles: Iterable[str], taken: list[str], remark: str) -> list[str]:
    """Mark titles that would be misread: a gantry's joint 'x' must not pass for the position."""
    used = {title.casefold() for title in taken}
    return [
        f"{title} ({remark})" if title.casefold() in used or has_a_meaning(title) else title
        for title in titles
    ]


def _asked(run: StudyRun) -> Iterator[tuple[StudyPose, Vec3 | None]]:
    """Yield each pose with the orientation that was asked for, and any axis of free spin."""
    target = run.scene.targets[run.study.target]
    for pose in run.poses:
        aimed = run.study.aimed(target, pose)
        if aimed.axis is None:
            yield pose._replace(quat_xyzw=aimed.quat_xyzw, approach=None), None
        else:
            approach = vec3(aimed.pose[:3, :3] @ aimed.axis + 0.0)
            yield pose._replace(quat_xyzw=None, approach=approach), aimed.axis


def _settings(run: StudyRun, has_quaternions: bool, axis: Vec3 | None) -> dict[str, str]:
    """Return, by title, the study's settings that a plain table of its poses would not get."""
    plain = study_and_poses(run.scene, ())[0]
    needed = {
        "target": run.study.target,
        "spin": plain.spin and not has_quaternions,
        "tool_axis": axis or plain.tool_axis,
    }
    changed = {title: key for title, key in SETTINGS.items() if needed[key] != getattr(plain, key)}
    return {title: json.dumps(needed[key]) for title, key in changed.items()}


def verdict_lines(run: StudyRun) -> Iterator[str]:
    """Yield the text of the CSV, piece by piece. Read back, it asks the same questions."""
    findings, joints = run.findings, list(flattened(run.scene.robot.complete()))
    has_quaternions, tool_axis = False, None
    texts = (*run.columns, *joints, *findings.causes, *findings.remedies.values())
    is_ascii = all(text.isascii() for text in texts)
    for pose, axis in _asked(run):
        has_quaternions |= pose.quat_xyzw is not None
        tool_axis = axis or tool_axis
        is_ascii &= "".join((pose.name, *pose.notes)).isascii()
    has_approaches, settings = tool_axis is not None, _settings(run, has_quaternions, tool_axis)
    titles = ["name", "x", "y", "z"]
    titles += _QUATERNION if has_quaternions else []
    titles += _APPROACH if has_approaches else []
    titles += ["status", "cause", "clearance", "limit_margin"]
    titles += ["configuration"] if findings.has_configurations else []
    titles += ["remedy"] if findings.remedies else []
    titles += _distinct(joints, titles, "joint")
    titles += _distinct(run.columns, titles, "input")
    titles += settings
    yield ("" if is_ascii else "\ufeff") + _line(titles)  # without the mark, Excel garbles accents
    for number, (pose, _) in enumerate(_asked(run)):
        cells: list[object] = [pose.name, *pose.position]
        if has_quaternions:
            cells += pose.quat_xyzw or [None] * 4
        if has_approaches:
            cells += pose.approach or [None] * 3
        cells += [STATUSES[findings.statuses[number]], findings.cause(number)]
        for figure in (findings.clearances[number], findings.limit_margins[number]):
            cells.append(None if math.isnan(figure) else round(float(figure), 6))
        if findings.has_configurations:
            cells.append(findings.configuration(number))
        if findings.remedies:
            cells.append(findings.remedies.get(number))
        posture = findings.posture(number)
        cells += flattened(posture).values() if posture else [None] * len(joints)
        yield _line([*cells, *pose.notes, *settings.values()])
