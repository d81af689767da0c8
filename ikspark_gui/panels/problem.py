"""The problem being solved at the iterate on screen, typeset, with its real sizes."""

from collections import Counter

from ikspark.workbench.solving import Iterate
from ikspark_gui.session import Session
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.formula import Formula
from ikspark_gui.widgets.live import FormPanel

_PUSH = r"\min\; w\,t-\sum_i v_i^\top X_i\,v_i"
_PROBLEMS = {
    "relaxation": ("Problem 2b: the relaxation", r"\min\; t"),
    "branch": ("The relaxation of one case", r"\min\; t"),
    "warm": ("Problem 3, with v from the posture on screen", _PUSH),
    "rank": ("Problem 3, with v the top eigenvectors", _PUSH),
    "logdet": (
        "Log-det step: ours, not the paper's",
        r"\min\; w\,t+\sum_i\langle (X_i^{\text{last}}+\varepsilon I)^{-1},\,X_i\rangle",
    ),
    "restart": ("Restart: Problem 3 with random v", _PUSH),
    "adaptive": (
        "Problem 4: adaptive rank step",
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


def sizes(frame: Iterate) -> str:
    counts = Counter(len(block.matrix) for block in frame.blocks)
    blocks = ", ".join(f"{count} of {size}×{size}" for size, count in sorted(counts.items()))
    text = f"Matrices X: {blocks or 'none'}. {frame.variables} variables and {frame.rows} rows."
    if frame.delta is not None:
        pairs = int((frame.delta == frame.delta).sum())
        text += f" {pairs} of {frame.delta.size} sphere-region pairs have a δ."
    return text + (f" c = {frame.c:.3g}." if frame.c else "")


class ProblemPanel(FormPanel):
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
            "Problem 6: the relaxation with regions"
            if confined and frame.phase == "relaxation"
            else title
        )
        convex = frame.phase != "local"
        for latex in (objective, *[_RELAXED] * convex, *[_REGIONS] * confined):
            form.add("", Formula(self.session, latex))
        if convex:
            form.note(lambda: sizes(self.session.timeline.frame or frame))
            regions = " Each product δz is one variable, which keeps the regions P convex."
            reward = " The cost also rewards δ, by the δ rule." * (objective == _PUSH)
            form.note(
                lambda: (
                    "r is the miss of the targets. Joint axes, limits and loops are convex "
                    f"in X too.{(regions + reward) * confined}"
                )
            )
