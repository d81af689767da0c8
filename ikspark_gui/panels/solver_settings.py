"""The scene's solver options."""

from typing import Any

from ikspark.conic.backends import installed_backends
from ikspark.model.options import RANGES
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.form import Form
from ikspark_gui.widgets.live import FormPanel
from ikspark_gui.widgets.numbers import Unit
from ikspark_gui.widgets.solver_options import FORMULATIONS, option


class SolverSettings(FormPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session, session.document.changed)

    def structure(self) -> object:
        return self.session.scene.solver.postures == "all"

    def _add_posture_count(self, form: Form) -> None:
        get, put = option(self.session, "postures")
        tip = "For the answer itself, and its exports. The Postures tab lists them all regardless."
        if get() != "all":
            form.number("Postures", "count", get, put, tip, RANGES["postures"])
        form.check(
            "All postures, with a proof",
            lambda: get() == "all",
            lambda is_on: put("all" if is_on else 1),
            tip,
        )

    def build(self, form: Form) -> None:
        def choice(label: str, name: str, options: Any, tip: str) -> None:
            form.choice(label, options, *option(self.session, name), tip)

        def number(label: str, name: str, unit: Unit, tip: str) -> None:
            form.number(label, unit, *option(self.session, name), tip, RANGES[name])

        def check(label: str, name: str, tip: str) -> None:
            form.check(label, *option(self.session, name), tip)

        choice(
            "Lift",
            "formulation",
            FORMULATIONS,
            "The matrix that stands for each rotation. The tight one is slower and proves more.",
        )
        updates = {
            "eigenvalue": "Problem 3 (paper)",
            "adaptive": "Problem 4 (paper)",
            "logdet": "Log-det (ours)",
        }
        choice(
            "Rank step",
            "update",
            updates,
            "Problem 3 raises the eigenvalues and keeps the target. Problem 4 lowers the "
            "rank gap by the factor c at least cost. Log-det weighs every eigenvalue, and "
            "stalls less on arms with tight limits.",
        )
        choice(
            "Back end",
            "backend",
            installed_backends(),
            "The conic solver. All but clarabel go through CVXPY; MOSEK needs a licence.",
        )
        self._add_posture_count(form)
        number("Restarts", "restarts", "count", "New starting points to try after a stall.")
        number(
            "Seconds", "time_limit", "number", "The time limit. Past it the verdict is undecided."
        )
        number("Seed", "seed", "count", "The same seed gives the same restarts.")
        check("Escalate to the tight lift", "escalate", "After stalls, try the tighter relaxation.")
        check(
            "Branch and bound",
            "branching",
            "Split on obstacles and joint ranges until every case is decided. It proves that "
            "obstacles block a target.",
        )
        form.heading("Rank recovery")
        number(
            "Tolerance",
            "rank_tolerance",
            "number",
            "A matrix has rank 1 once its largest eigenvalue is this near its trace.",
        )
        number(
            "Stall",
            "stall_tolerance",
            "number",
            "A pass ends when an iteration gains less than this share.",
        )
        number("Iterations", "max_iterations", "count", "The most iterations in one pass.")
        number("c", "c", "number", "The share of the rank gap that a step of Problem 4 may leave.")
        check("Raise c when too bold", "adapt_c", "The paper's adaptive rule.")
        form.heading("Obstacles and motion")
        rules = {"deepest": "Deepest region", "largest": "Paper's δ max", "none": "No reward"}
        choice("δ rule", "delta_rule", rules, "What pushes each sphere to choose one region.")
        choice(
            "Regions",
            "region_shape",
            {"cuboid": "Cuboids", "iris": "IRIS"},
            "How free regions are grown when none are drawn.",
        )
        choice(
            "Seeds",
            "region_seeds",
            {"robot": "Near the robot", "uniform": "Anywhere"},
            "Where regions are grown from.",
        )
        reductions = {"off": "Off", "cheap": "Size and reach", "full": "Also Problem 7"}
        choice(
            "Reduction",
            "reduction",
            reductions,
            "Which tests remove sphere-region pairs before solving.",
        )
        number(
            "Step", "max_step", "angle", "The most that a joint may move in one step of a motion."
        )
