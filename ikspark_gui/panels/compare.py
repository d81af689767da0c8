"""Pin one run and lay another over it."""

from typing import Any

from ikspark.model.result import Result
from ikspark_gui.look import RIVAL_COLOR
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.live import FormPanel

_ALONE = {"escalate": False, "branching": False, "method": "sdp"}
VARIANTS: dict[str, dict[str, Any]] = {
    "Quaternion 4×4 alone": {"formulation": "quaternion", **_ALONE},
    "Rotation 7×7 alone": {"formulation": "rotation", **_ALONE},
    "Tight joint 8×8 alone": {"formulation": "tight", **_ALONE},
    "Problem 3": {"update": "eigenvalue"},
    "Problem 4": {"update": "adaptive"},
    "Log-det (ours)": {"update": "logdet"},
    "No restarts": {"restarts": 0, **_ALONE},
    "Ten restarts": {"restarts": 10, **_ALONE},
    "δ: deepest region": {"delta_rule": "deepest"},
    "δ: the paper's δ max": {"delta_rule": "largest"},
    "δ: no reward": {"delta_rule": "none"},
    "A plain local solver": {"method": "local"},
}


def _summary(name: str, result: Result | None) -> str:
    return f"{name}: {result.headline} [{1000 * result.seconds:.0f} ms]" if result else f"{name}: …"


class ComparePanel(FormPanel):
    """Pins a run, so that the plots show later runs over it."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, session.display.pinned_changed, session.timeline.changed)
        self._variant = "Tight joint 8×8 alone"

    def build(self, form: Form) -> None:
        session = self.session
        form.choice(
            "Against",
            list(VARIANTS),
            lambda: self._variant,
            lambda name: setattr(self, "_variant", name),
        )
        form.buttons(
            (
                "Overlay",
                self.overlay,
                "Pin the run on screen, if none is pinned, and solve again the chosen way.",
            ),
            ("Pin", self.pin, "Keep the run on screen, in purple, under the runs that follow."),
            ("Unpin", lambda: session.display.pin(None), ""),
        )
        pinned = form.note(
            lambda: (
                _summary(session.display.pinned[0], session.display.pinned[1].result)
                if session.display.pinned
                else "Nothing is pinned."
            )
        )
        pinned.setStyleSheet(f"color: {'#d99af0' if self.look.dark else RIVAL_COLOR}")
        current = form.note(lambda: _summary(session.solving.run_name, session.solving.result))
        current.setStyleSheet(f"color: {self.look.colors.accent}")

    def pin(self) -> None:
        if recording := self.session.solving.recording:
            self.session.display.pin((self.session.solving.run_name, recording))
            self.session.display.panel_wanted.emit("cost")

    def overlay(self) -> None:
        if self.session.display.pinned is None:
            self.pin()
        self.session.solving.solve(name=self._variant, **VARIANTS[self._variant])
