"""A study's verdicts as CSV, a row for each pose. It can be read again as a table of poses."""

import csv
import io
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ikspark.formats.exchange.posture_set import flattened
from ikspark.formats.exchange.tables import safe_row
from ikspark.formats.studies.headers import has_a_meaning
from ikspark.model.scene import Scene
from ikspark.model.study import Study, StudyPose
from ikspark.studies.findings import STATUSES, Findings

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
    """A gantry's joint 'x' must not pass for the position."""
    used = {title.casefold() for title in taken}
    return [
        f"{title} ({remark})" if title.casefold() in used or has_a_meaning(title) else title
        for title in titles
    ]


def verdict_lines(run: StudyRun) -> Iterator[str]:
    """The text of the CSV, piece by piece."""
    findings, joints = run.findings, list(flattened(run.scene.robot.complete()))
    has_quaternions = has_approaches = False
    texts = (*run.columns, *joints, *findings.causes, *findings.remedies.values())
    is_ascii = all(text.isascii() for text in texts)
    for pose in run.poses:
        has_quaternions |= pose.quat_xyzw is not None
        has_approaches |= pose.approach is not None
        is_ascii &= "".join((pose.name, *pose.notes)).isascii()
    titles = ["name", "x", "y", "z"]
    titles += _QUATERNION if has_quaternions else []
    titles += _APPROACH if has_approaches else []
    titles += ["status", "cause", "clearance", "limit_margin"]
    titles += ["remedy"] if findings.remedies else []
    titles += _distinct(joints, titles, "joint")
    titles += _distinct(run.columns, titles, "input")
    yield ("" if is_ascii else "\ufeff") + _line(titles)  # without the mark, Excel garbles accents
    for number, pose in enumerate(run.poses):
        cells: list[object] = [pose.name, *pose.position]
        if has_quaternions:
            cells += pose.quat_xyzw or [None] * 4
        if has_approaches:
            cells += pose.approach or [None] * 3
        cells += [STATUSES[findings.statuses[number]], findings.cause(number)]
        for figure in (findings.clearances[number], findings.limit_margins[number]):
            cells.append(None if math.isnan(figure) else round(float(figure), 6))
        if findings.remedies:
            cells.append(findings.remedies.get(number))
        posture = findings.posture(number)
        cells += flattened(posture).values() if posture else [None] * len(joints)
        yield _line([*cells, *pose.notes])
