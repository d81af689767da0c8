"""The line under a plot that says how the pass on screen ended."""

from dataclasses import dataclass

from ikspark.api.live_pass import LivePass
from ikspark.model.phrases import counted, length
from ikspark.model.result import Proof
from ikspark_gui.look import STATUS_COLORS
from ikspark_gui.state.session import Session


@dataclass(frozen=True)
class Caption:
    """A line of text in several `wordings`, the longest first. It is muted if it has no `color`."""

    wordings: tuple[str, ...]
    color: str = ""


def proof_on_screen(session: Session) -> Proof | None:
    """Return the proof about the scene that the live pass solved, if it has one."""
    result = session.solving.verdict
    return result.proof if result and session.timeline.live_pass else None


def bound_in_words(proof: Proof) -> tuple[str, str]:
    """Return a certificate's bound, and what it bounds."""
    meanings = {"reach": "from the target", "blocked": "of error or overlap"}
    meaning = meanings.get(proof.kind, "of pose error")
    return f"≥ {length(proof.bound, at_least=True)}", f"{meaning}, in every posture"


def caption_of(session: Session) -> Caption:
    """Say where the plotted iterates come from and how they ended, or how to get some."""
    timeline, solving = session.timeline, session.solving
    if not solving.has_goal:
        return Caption(("Add a target (T), and the method runs here.", "Add a target."))
    if timeline.live_pass is not None:
        return _of_live_pass(session, timeline.live_pass)
    if timeline.is_motion:
        return Caption(("The SDP solved nearest each posture of the motion.", ""))
    if timeline.frames and not timeline.frames[-1].blocks:
        return Caption(("The local solver moves the joints, and lifts no matrix.", "No matrices."))
    if not (session.look.live or session.look.teaching) and solving.run_name == "Edit":
        return Caption(("Live method (M) is off. Solve (Enter) plots a pass.", "Live is off."))
    if timeline.frames or timeline.running:
        return Caption(
            ("A curve for each link, over the solver's own iterates.", "Each link, by iterate", "")
        )
    return Caption(("Solve (Enter) runs the method here.", ""))


def _of_live_pass(session: Session, run: LivePass) -> Caption:
    proof, steps = proof_on_screen(session), counted(len(run.iterates) - 1, "step")
    good, warning, bad = (STATUS_COLORS[name] for name in ("solved", "closest", "infeasible"))
    if run.ending == "arrived" and not session.solving.posed_by_hand:
        aimed = "aimed at" if run.is_aimed else "at"
        return Caption(
            (f"Rank 1 in {steps}, {aimed} the posture on screen.", f"Rank 1, {aimed} this posture"),
            good,
        )
    if run.ending in ("arrived", "elsewhere") and proof:
        return Caption(("Rank 1, at a posture that the proof rules out.", "Rank 1, ruled out"), bad)
    if run.ending in ("arrived", "elsewhere"):
        return Caption(
            ("Rank 1, but at another posture, which is not checked.", "Rank 1, but elsewhere"),
            warning,
        )
    if run.ending == "missed" and proof and proof.kind != "blocked":
        return Caption(("Not even the relaxation meets the target.", "The relaxation misses"), bad)
    if run.ending == "missed":
        place = "within these regions" if run.iterates[0].delta is not None else "the target"
        return Caption((f"The relaxation misses {place}.", "The relaxation misses"), warning)
    if run.ending == "stalled":
        gap = f"{run.iterates[-1].rank_gap:.2g}"
        return Caption((f"Stalled after {steps}, at a rank gap of {gap}.", "Stalled"), warning)
    if session.document.gesture is not None:
        return Caption(("Hold the mouse still to see the whole pass.", "Hold still for more"))
    return Caption((f"Not at rank 1 after {steps}.", "Not at rank 1"), warning)
