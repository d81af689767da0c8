"""The problem being solved at the iterate on screen, typeset, with its real sizes."""

from collections import Counter

import numpy as np

from ikspark.recovery.iterates import Iterate
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.formula import Formula
from ikspark_gui.widgets.live import FormPanel

_PUSH = r"\min\; w\,t-\sum_i v_i^\top X_i\,v_i"
_PROBLEMS = {
    "relaxation": ("The relaxation (the paper's Problem 2b)", r"\min\; t"),
    "branch": ("The relaxation of one case", r"\min\; t"),
    "warm": ("A rank step from the posture on screen (Problem 3)", _PUSH),
    "rank": ("A rank step (the paper's Problem 3)", _PUSH),
    "logdet": (
        "Log-det step: ours, not the paper's",
        r"\min\; w\,t+\sum_i\langle (X_i^{\text{last}}+\varepsilon I)^{-1},\,X_i\rangle",
    ),
    "restart": ("A restart: a rank step with random v", _PUSH),
    "adaptive": (
        "An adaptive rank step (the paper's Problem 4)",
        r"\min\; t\quad\text{with}\quad"
        r"\sum_i(\operatorname{tr}X_i-v_i^\top X_i\,v_i)\le c\cdot\text{gap}",
    ),
    "local": (
        "Damped least squares: not convex",
        r"\min_\theta\;\|r(\theta)\|^2,\quad \theta_{\min}\le\theta\le\theta_{\max}",
    ),
}
_RELAXED = r"\|r(X)\|\le t,\quad X_i\succeq 0,\quad \operatorname{tr}X_i\;\text{fixed}"
_REGIONS = r"s_j=\sum_k \delta_{kj}\,z_{kj},\quad z_{kj}\in P_{kj},\quad\sum_k\delta_{kj}=1"


def _symbols(objective: str, has_regions: bool) -> str:
    """Say what the letters of the formulas stand for."""
    words = [
        "This is a semidefinite program (SDP). X is a link's matrix, r is the error of the "
        "targets, and t is an upper bound on its length."
    ]
    if r"w\,t" in objective:
        words.append("w is the price of missing the target, set high enough to hold it.")
    if "v_i" in objective:
        words.append("v is the direction in which a link's matrix is pushed.")
    words.append("Joint axes, limits and loops are further convex constraints on X.")
    if has_regions:
        words.append(
            "A sphere's centre s is a convex combination, with weights δ, of points z in the "
            "regions P. Each product δz is one variable, which keeps that convex."
        )
    if has_regions and objective == _PUSH:
        words.append("The cost also rewards δ, by the δ rule.")
    return " ".join(words)


def sizes(frame: Iterate) -> str:
    """Say how large the program behind an iterate is, in a sentence or two."""
    counts = Counter(len(block.matrix) for block in frame.blocks)
    blocks = ", ".join(f"{count} of {size}×{size}" for size, count in sorted(counts.items()))
    text = f"Matrices X: {blocks or 'none'}. {frame.variables} variables and {frame.rows} rows."
    if frame.delta is not None:
        pairs = np.count_nonzero(~np.isnan(frame.delta))
        text += f" {pairs} of {frame.delta.size} sphere-region pairs have a δ."
    return text + (f" c = {frame.c:.3g}." if frame.c else "")


class ProblemPanel(FormPanel):
    """Typesets the problem that is solved at the timeline's iterate."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, session.timeline.moved, session.timeline.changed)

    def structure(self) -> object:
        frame = self.session.timeline.frame
        return frame and (frame.phase, frame.delta is None)

    def build(self, form: Form) -> None:
        frame = self.session.timeline.frame
        if frame is None:
            form.note(lambda: "Solve to see the problem behind each iterate.")
            return
        title, objective = _PROBLEMS[frame.phase]
        confined = frame.delta is not None
        form.heading(
            "The relaxation with regions (the paper's Problem 6)"
            if confined and frame.phase == "relaxation"
            else title
        )
        form.add("", Formula(self.session, objective))
        if frame.phase == "local":
            return
        form.add("", Formula(self.session, _RELAXED))
        if confined:
            form.add("", Formula(self.session, _REGIONS))
        form.note(lambda: _symbols(objective, confined))
        form.note(lambda: sizes(self.session.timeline.frame or frame))
