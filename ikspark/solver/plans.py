"""The order of the search. To add a stage, write it in `stages` and list it here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from ikspark.model.options import Options
from ikspark.model.result import Certificate
from ikspark.proof.refutation import prove_cost_bound
from ikspark.recovery.budget import Budget
from ikspark.relaxation.parts import Part
from ikspark.solver import closest
from ikspark.solver.acceptance import may_polish
from ikspark.solver.closest import ClosestStage
from ikspark.solver.part_search import LocalStage, Stage
from ikspark.solver.stages.case_splitting import branch, refute_at_the_tool
from ikspark.solver.stages.earlier_proofs import kept_proofs
from ikspark.solver.stages.local_starts import local_restarts
from ikspark.solver.stages.other_frames import other_frames
from ikspark.solver.stages.quick_starts import quick_starts
from ikspark.solver.stages.relaxations import recover, refute, refute_tightly, relax, tighten
from ikspark.solver.stages.restarts import remaining_restarts, restart
from ikspark.solver.stages.warm_start import keep_the_start, recover_from_start


@dataclass(frozen=True)
class Plan:
    """Each independent part of the robot goes through `stages` until one has an outcome.

    `last_resorts` are for the parts still open after that. `closest` looks for the closest
    posture, where that is wanted and the targets are not met, and `cost_bound` for a proof of
    how near any can come.
    """

    stages: tuple[Stage, ...]
    last_resorts: tuple[Stage, ...] = ()
    closest: tuple[ClosestStage, ...] = ()
    cost_bound: Callable[[Sequence[Part], Budget], Certificate | None] | None = prove_cost_bound

    def allowed_by(self, options: Options) -> "Plan":
        """Method sdp never calls the local solver."""
        if may_polish(options):
            return self
        stages, last_resorts = _convex(self.stages), _convex(self.last_resorts)
        return replace(
            self, stages=stages, last_resorts=last_resorts, closest=_convex(self.closest)
        )


_S = TypeVar("_S")


def _convex(stages: tuple[_S, ...]) -> tuple[_S, ...]:
    return tuple(stage for stage in stages if not isinstance(stage, LocalStage))


# The window's Solve: cold, and by rank recovery, so that there is something to watch.
WATCH = Plan(
    stages=(
        relax,
        restart(2),
        tighten,
        branch(40, halvings=0),
        remaining_restarts,
        other_frames,
        local_restarts(),
    ),
    last_resorts=(branch(),),
    closest=(closest.from_relaxation, closest.from_local_starts, closest.stay),
)
# Method sdp, ikspark.iterate, and the window after an edit.
SOLVE = Plan(
    stages=(recover_from_start, *WATCH.stages),
    last_resorts=WATCH.last_resorts,
    closest=(closest.from_start, *WATCH.closest),
)
# ikspark.solve by method auto: whatever is quickest first. When some hundred starts have failed,
# a proof is likelier than a posture.
QUICK = Plan(
    stages=(
        recover_from_start,
        quick_starts(32),
        refute,
        refute_at_the_tool,
        quick_starts(256),
        refute_tightly,
        branch(100, halvings=0),
        other_frames,
        quick_starts(4096),
        branch(60),
        relax,
        restart(2),
        tighten,
        remaining_restarts,
        local_restarts(),
    ),
    last_resorts=WATCH.last_resorts,
    closest=(closest.from_start, closest.from_quick_starts, *closest.unless_found(*WATCH.closest)),
)
# One step of a drag. The arm changes its posture only where none lies near the one on screen.
DRAG = Plan(
    stages=(
        kept_proofs,
        refute_at_the_tool,
        recover_from_start,
        keep_the_start,
        refute,
        branch(2, halvings=0),
        local_restarts(3),
        refute_tightly,
        branch(12, halvings=0),
    ),
    closest=(closest.from_start, closest.stay),
    cost_bound=None,
)
# The same once the mouse is still, when the bound can tell whether the arm is stretched enough.
# A kept proof may blame an obstacle for a target that is out of reach anyway, so it comes second.
EDIT = replace(
    DRAG,
    stages=(refute, *(stage for stage in DRAG.stages if stage is not refute)),
    cost_bound=prove_cost_bound,
)
# A step of a motion, or of shrinking a remedy.
NUDGE = Plan(stages=(recover_from_start,))
# A further, different posture for a scene that has one.
ANOTHER = Plan(stages=(restart(2), local_restarts()))
# A short look for a posture, with no proof wanted: for remedies, and to warn about spheres.
GLANCE = Plan(
    stages=(recover_from_start, recover, local_restarts(24), restart(2)), closest=WATCH.closest
)


def plan_for(options: Options) -> Plan:
    """Whoever chooses another back end wants to see it at work."""
    is_in_a_hurry = options.method == "auto" and options.shortcuts
    return QUICK if is_in_a_hurry and options.backend == "clarabel" else SOLVE
