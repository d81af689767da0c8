"""What the banner over the 3D view says of the scene on screen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ikspark.checking.quality import LimitMargin, dexterities, limit_margin
from ikspark.messages.wording import cost_in_words
from ikspark.model.phrases import counted, length
from ikspark.model.result import Result
from ikspark.recovery.iterates import Iterate
from ikspark_gui.look import STATUS_COLORS, status_color
from ikspark_gui.state.session import Session

_RANK_ONE = 1e-5  # the rank gap below which the links look rigid
_AT_LIMIT_RADIANS, _AT_LIMIT_METRES = math.radians(1), 1e-3
_RANK_STEPS = ("warm", "rank", "logdet", "adaptive")
_PHASES = {
    "relaxation": "the relaxation",
    "warm": "from the posture on screen",
    "rank": "pushing to rank 1",
    "logdet": "a log-det step",
    "adaptive": "adaptive rank step",
    "restart": "a restart",
    "branch": "branch and bound",
    "local": "the local solver",
}


@dataclass(frozen=True)
class BannerText:
    """The banner's content.

    Each of the `warnings` is a fault and its consequence, shown in amber. `details` open on
    request. A lesson shows only the `caveats` of the `line`.
    """

    color: str
    headline: str
    line: str = ""
    warnings: Sequence[tuple[str, str]] = ()
    details: str = ""
    caveats: str = ""


def words_for(session: Session) -> BannerText:
    """Give the verdict on the scene as it is now, or else how far the solver has got."""
    timeline, result = session.timeline, session.solving.verdict
    working, idle = STATUS_COLORS["working"], STATUS_COLORS["undecided"]
    if not timeline.at_end and timeline.frame is not None and timeline.live_pass is not None:
        return _parked(timeline.frame, result, session.look.presenting or session.look.teaching)
    if not timeline.at_end and timeline.frame is not None:
        if timeline.is_motion:
            return BannerText(
                working, f"Posture {timeline.position + 1} of {timeline.end} of the motion"
            )
        return BannerText(working, *_progress(timeline.frame, session.look.teaching))
    if timeline.running and result is not None:
        line = "Looking for the closest posture. Esc stops."
        return BannerText(status_color(result), result.headline, line)
    if timeline.running:
        line = "Esc stops."
        if session.postures.all_barred and not session.look.teaching:
            line = f"Every posture found so far is barred: see the red ghosts. {line}"
        count = "…" if timeline.is_stale else f": {counted(timeline.end, 'iteration')} so far"
        return BannerText(working, f"Solving{count}", line)
    if result is None and session.solving.is_solving:
        return BannerText(working, "Checking…", "This target has no verdict yet.")
    if session.document.is_held:
        return BannerText(idle, "Predict first", "It is solved once you have answered.")
    if result is None:
        return _without_verdict(session)
    if session.document.gesture is not None:
        return _during_drag(session, result)
    words, warnings = result.words, _warnings(session) if result.status == "solved" else ()
    color, details = status_color(result), _details(result)
    return BannerText(color, words.headline, words.line, warnings, details, words.caveats)


def margin_in_words(margin: LimitMargin) -> str:
    """Word a joint's distance from its limit, as '12°' or '4 cm'."""
    if margin.is_prismatic:
        return length(margin.distance) if margin.distance >= _AT_LIMIT_METRES else "0 mm"
    return "0°" if is_at_limit(margin) else f"{math.degrees(margin.distance):.0f}°"


def is_at_limit(margin: LimitMargin) -> bool:
    """Whether a joint is within a degree of its limit, or a millimetre."""
    return margin.distance < (_AT_LIMIT_METRES if margin.is_prismatic else _AT_LIMIT_RADIANS)


def _warnings(session: Session) -> list[tuple[str, str]]:
    """List what makes the posture on screen a poor one, though it is valid."""
    scene, posture, faults = session.scene, session.display.shown.posture, []
    if session.look.teaching or scene.waypoint_count:
        return []
    if (margin := limit_margin(scene, posture)) and is_at_limit(margin):
        faults.append(("At a joint limit", "the tool may be unable to go any further"))
    if any(each.is_nearly_singular for each in dexterities(scene, posture)):
        faults.append(
            ("Near a singularity", "a small move of the tool may need a large one of the arm")
        )
    return faults


def _details(result: Result) -> str:
    if result.proof and result.cost is not None:
        return (
            f"The closest posture has {cost_in_words(result.cost, result.cost_bound)}. The cost "
            "adds up the squared errors of the position, in metres, and of the rotation matrix, "
            "so the posture may give up distance to match the orientation."
        )
    if result.status == "solved" and result.manipulability is not None:
        return f"{result.details} Manipulability {result.manipulability:.3g}.".strip()
    return result.details


def _progress(frame: Iterate, is_lesson: bool) -> tuple[str, str]:
    doing = _PHASES.get(frame.phase, frame.phase)
    if frame.phase == "relaxation" and frame.index:
        doing = f"afresh, from the {frame.formulation} relaxation"
    elif is_lesson and frame.phase in _RANK_STEPS:  # the course may not have come to rank yet
        doing = "making the links rigid"
    headline = f"{'Iterate' if is_lesson else 'Iteration'} {frame.index}: {doing}"
    if frame.phase == "local":
        return headline, f"Cost {frame.cost:.2g}"
    if frame.new_points:
        added = counted(frame.new_points, "pink point")
        return headline, f"The real shapes touched, so {added} joined the spheres."
    if frame.rank_gap < _RANK_ONE:
        return headline, "Every matrix has rank 1, so the links are rigid."
    gap = f"Rank gap {frame.rank_gap:.2g}"
    return headline, f"{gap}: not rigid yet. The ghost is the rounded posture."


def _parked(frame: Iterate, result: Result | None, is_brief: bool) -> BannerText:
    """Give the verdict on the scene, and say which iterate of its live pass is drawn."""
    doing = "the relaxation" if frame.index == 0 else f"after {counted(frame.index, 'rank step')}"
    rank = "rank 1" if frame.rank_gap < _RANK_ONE else f"not rigid (rank gap {frame.rank_gap:.2g})"
    at_end = "the rigid robot" if result is None or result.status == "solved" else "the cause"
    line = f"Showing iterate {frame.index}, {doing}: {rank}. The End key shows {at_end}."
    if result is None:
        return BannerText(STATUS_COLORS["working"], "No verdict yet", line)
    headline = "Solved" if result.status == "solved" else result.headline
    if is_brief:  # the line is not shown, and the shrunken robot must not pass for the answer
        headline += f"; iterate {frame.index} shown"
    return BannerText(status_color(result), headline, line)


def _without_verdict(session: Session) -> BannerText:
    color = STATUS_COLORS["undecided"]
    if not session.solving.has_goal:
        return BannerText(color, "No target", "Add a target to get a verdict.")
    headline = "Posed by hand" if session.solving.posed_by_hand else "Not solved yet"
    return BannerText(color, headline, "Solve (Enter) gives a verdict.")


def _during_drag(session: Session, result: Result) -> BannerText:
    if result.status == "solved":  # the clearance takes too long to measure at every step
        line = "Following the target."
        if margin := limit_margin(session.scene, session.display.shown.posture):
            line = f"{margin_in_words(margin)} from the limit of '{margin.joint}'."
        return BannerText(status_color(result), "Solved", line, _warnings(session))
    if result.proof is None:
        return BannerText(STATUS_COLORS["closest"], "Undecided so far", "Let go to search further.")
    line = "Let go to see why, and what would mend it."
    return BannerText(status_color(result), result.headline, line)
