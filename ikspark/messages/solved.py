"""The sentences for a posture that solves a scene."""

import math
from dataclasses import replace

from ikspark.checking.clearance import Gap
from ikspark.checking.posture import Check
from ikspark.checking.quality import LimitMargin
from ikspark.model.phrases import counted, length, short_number
from ikspark.model.words import Words

_VISIBLE_ERROR = 1e-4  # metres
_ON_THE_LIMIT = 1e-4  # radians or metres


def solved(check: Check, stage: str, iterations: int) -> Words:
    """Word a solved verdict, without the figures that take time to measure."""
    headline = "Solved"
    if check.position_error >= _VISIBLE_ERROR:
        headline = f"Solved, {length(check.position_error)} off but within tolerance"
    steps = f" in {counted(iterations, 'iteration')}" if iterations else ""
    errors = f"{short_number(max(check.position_error, check.breach))} m"
    if check.rotation_error:
        errors += f" and {short_number(check.rotation_error)} rad"
    return Words(headline, details=f"Found by {stage}{steps}. The residual is {errors}.")


def with_figures(
    words: Words,
    gap: Gap | None,
    inner_gap: Gap | None,
    margin: LimitMargin | None,
    is_nearly_singular: bool,
) -> Words:
    """Add a cause such as "4 cm clear of 'shelf', 12° from the limit of 'elbow'".

    `inner_gap` is a smaller gap between two links, which goes in the details.
    """
    phrases = [clearance(gap)] if gap else []
    if margin is not None:
        phrases.append(limit(margin))
    if is_nearly_singular:
        phrases.append("near a singularity")
    within = f" Within the robot: {clearance(inner_gap)}." if inner_gap else ""
    return replace(words, cause=", ".join(phrases), details=words.details + within)


def clearance(gap: Gap) -> str:
    if gap.distance < _ON_THE_LIMIT / 10:
        return f"{gap.first} just touches {gap.second}"
    if gap.is_between_links:
        return f"{length(gap.distance)} between {gap.first} and {gap.second}"
    return f"{length(gap.distance)} clear of {gap.second}"


def limit(margin: LimitMargin) -> str:
    if margin.distance < _ON_THE_LIMIT:
        return f"'{margin.joint}' is at its limit"
    distance = length(margin.distance) if margin.is_prismatic else degrees(margin.distance)
    return f"{distance} from the limit of '{margin.joint}'"


def degrees(radians: float) -> str:
    value = math.degrees(radians)
    return f"{value:.0f}°" if value >= 1 else f"{value:.1g}°"
