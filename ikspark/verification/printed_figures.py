"""Checking that the figures which an answer prints are those of its posture and its certificate."""

import json
import math
import re
from dataclasses import asdict, replace
from typing import Any

from ikspark.checking.clearance import clearance_of, distance_of, gap_among, narrowest_gap
from ikspark.checking.posture import Check
from ikspark.checking.quality import dexterities, limit_margin
from ikspark.errors import InputError
from ikspark.geometry.collision_model import collision_model
from ikspark.model.items import Posture
from ikspark.model.result import Proof
from ikspark.model.scene import Scene

Answer = dict[str, Any]
Figures = dict[str, Any]
OF_A_POSTURE = (
    "position_error",
    "rotation_error",
    "cost",
    "clearance",
    "self_clearance",
    "limit_margin",
    "manipulability",
)
_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "°": math.pi / 180}
_QUANTITY = r"(?<![\w.-])(\d[\d.]*(?:e-?\d+)?) ?(mm|cm|m|°)"
_QUOTED_IN_MESSAGES = {
    "bound": f"Out of reach by at least {_QUANTITY}",
    "obstacle_gap": f"{_QUANTITY} clear of",
    "limit_margin": f"{_QUANTITY} from the limit",
    "position_error": f"{_QUANTITY}(?: and \\S+ degrees)? off",
}
# Metres by which a clearance may be off. One that was measured to a prism round a cylinder, as
# FCL needs for some pairs and earlier releases did for all, is short by 0.03 % of the radius.
_TOO_SHORT, _TOO_LONG = 1e-3, 1e-4
_TWO_DIGITS = 0.1  # the share by which a message may round a figure
_SMALLEST_QUOTED = {"m": 2e-4, "°": math.radians(1)}


def figures_of(scene: Scene, posture: Posture, check: Check) -> Figures:
    """Return the figures that an answer should print about a posture, which gave `check`."""
    margin, tools = limit_margin(scene, posture), dexterities(scene, posture)
    figures = {key: getattr(check, key) for key in ("position_error", "rotation_error", "cost")}
    figures["limit_margin"] = margin.distance if margin else None
    figures["manipulability"] = min((tool.manipulability for tool in tools), default=None)
    figures["near_singularity"] = any(tool.is_nearly_singular for tool in tools)
    figures["clearance"] = figures["obstacle_gap"] = clearance_of(scene, posture)
    inner = gap_among(collision_model(scene), posture, "links", every=True)
    figures["self_clearance"] = distance_of(inner)
    return figures


def as_first_measured(scene: Scene, posture: Posture, answer: Answer, figures: Figures) -> Figures:
    """Return the figures with which an answer of version 1 agrees, if it was right at the time.

    Those releases counted every gap in the clearance, tested fewer pairs of links, and knew no
    limits but a URDF's <limit>. So the clearance may be that of another pair than today's nearest,
    and the limit margin a wider one.
    """
    figures, printed = dict(figures), answer.get("clearance")
    margin = limit_margin(replace(scene, robot=scene.robot.with_written_limits()), posture)
    if margin and not _agrees(answer.get("limit_margin"), figures["limit_margin"]):
        figures["limit_margin"] = margin.distance
    model = collision_model(scene)
    least = distance_of(narrowest_gap(model, posture))
    outside = distance_of(gap_among(model, posture, "obstacles", every=True))
    figures["obstacle_gap"] = least if outside is None else outside
    if "clearance" in figures:
        figures["clearance"] = least
    if isinstance(printed, float) and "clearance" in figures and len(model.pairs):
        placed = model.at_posture(posture)
        pairs = model.pairs[placed.least_gaps(model.pairs) <= printed + _TOO_SHORT].tolist()
        gaps = [figures["clearance"], *(placed.gap(*pair) for pair in pairs)]
        figures["clearance"] = min(gaps, key=lambda gap: abs(gap - printed))
    if model.shapes and model.shapes.only_drawn and model.shapes.has_collisions:
        del figures["obstacle_gap"]
    return figures


def require_figures(printed: Answer, figures: Figures, whose: str = "The answer's") -> None:
    """Raise InputError if a figure is printed and is not the right one. Any may be left out."""
    for key, right in figures.items():
        given = printed.get(key)
        if (
            key in ("clearance", "self_clearance")
            and isinstance(given, float)
            and isinstance(right, float)
        ):
            given = right if -_TOO_SHORT <= given - right <= _TOO_LONG else given
        if given is not None and not _agrees(given, right):
            shown = f"{right:.6g}" if isinstance(right, float) else json.dumps(right)
            raise InputError(f"{whose} {key} is {given!r}, but should be {shown}.")


def require_proof_figures(printed: Any, proof: Proof) -> None:
    """Raise InputError unless the answer's `proof` is the right summary of its certificate."""
    if printed is None:
        return
    if not isinstance(printed, dict):
        raise InputError("The answer's proof is not an object.")
    figures = json.loads(json.dumps(asdict(proof)))
    for key in ("pairs", "hits"):  # an earlier release's run gives these their defaults
        if not printed.get(key):
            del figures[key]
    require_figures(printed, figures, "In the answer's proof,")


def require_message(message: Any, figures: Figures) -> None:
    """Raise InputError if the answer's sentence quotes one of the `figures` wrongly."""
    verdict = re.sub(r"'[^']*'", "", str(message).partition("; note that")[0])
    for key, pattern in _QUOTED_IN_MESSAGES.items():
        if (right := figures.get(key)) is None or not (match := re.search(pattern, verdict)):
            continue
        try:
            quoted = float(match[1]) * _UNITS[match[2]]
        except ValueError:
            continue
        smallest = _SMALLEST_QUOTED["°" if match[2] == "°" else "m"]
        is_overstated = key == "bound" and quoted > right * (1 + 1e-6) + 1e-5
        if is_overstated or not math.isclose(quoted, right, rel_tol=_TWO_DIGITS, abs_tol=smallest):
            raise InputError(f"The answer's message says '{match[0]}', but {key} is {right:.6g}.")


def _agrees(given: Any, right: Any) -> bool:
    if isinstance(right, list):
        is_as_long = isinstance(given, list | tuple) and len(given) == len(right)
        return is_as_long and all(map(_agrees, given, right))
    if isinstance(right, float):
        is_number = isinstance(given, int | float) and not isinstance(given, bool)
        return is_number and math.isclose(given, right, rel_tol=1e-6, abs_tol=1e-7)
    return bool(given == right)
