"""A certificate's cases as boxes of joint values, for drawing."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ikspark.model.result import Certificate
from ikspark.model.scene import Scene
from ikspark.proof.claim import Node
from ikspark.proof.outline import CaseOutline, outline_of

Ranges = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class CaseRange:
    """A box of joint values, in radians or metres. A joint that is not named is unrestricted.

    `bound` is the least error in the box, or None if the box may hold a listed `posture`.
    """

    ranges: Ranges
    bound: float | None
    posture: dict[str, float] | None = None


def case_ranges(scene: Scene, certificate: Certificate) -> list[CaseRange]:
    """Check a certificate, and give boxes that together cover every posture.

    Where a case is split on an obstacle, its parts share one box. Raises InputError if the
    certificate does not hold. One of version 1 gives no boxes.
    """
    outline = outline_of(scene, certificate)
    return list(_boxes(certificate["tree"], outline, {})) if outline else []


def _boxes(node: Node, case: CaseOutline, ranges: Ranges) -> Iterator[CaseRange]:
    split = node.get("split", {})
    if "roots" in split:  # its last case has the whole ranges, and a leaf round each root
        yield from _boxes(node["children"][-1], case.children[-1], ranges)
        return
    if "variable" not in split:
        yield CaseRange(ranges, _least_bound(case), case.posture)
        return
    low, high = ranges.get(split["variable"], (-np.inf, np.inf))
    if "turn" in split:
        low, high = split["turn"], split["turn"] + 2 * np.pi
    ends = [low, *np.atleast_1d(split.get("at", [])).tolist(), high]
    for part, child, outline in zip(pairwise(ends), node["children"], case.children, strict=True):
        yield from _boxes(child, outline, ranges | {split["variable"]: part})


def _least_bound(case: CaseOutline) -> float | None:
    if not case.children:
        return case.bound
    bounds = [_least_bound(child) for child in case.children]
    return None if None in bounds else min(filter(None, bounds))
