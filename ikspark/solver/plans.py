"""The order of the search. To add a stage, write it in `stages` and list it here."""

from dataclasses import dataclass, replace

from ikspark.model.options import Options
from ikspark.solver.acceptance import AsRounded, EarlyPolish, FinalPolish
from ikspark.solver.part_search import Acceptance, LocalStage, Stage
from ikspark.solver.stages.branch_and_bound import branch, refute_at_the_tool
from ikspark.solver.stages.by_freedom import if_redundant, unless_redundant
from ikspark.solver.stages.earlier_proofs import kept_proofs
from ikspark.solver.stages.isolation import isolate_colliding_roots, isolate_roots_past_limits
from ikspark.solver.stages.local_starts import descend_from_start, descend_in_view, local_starts
from ikspark.solver.stages.other_frames import other_frames
from ikspark.solver.stages.relaxations import recover, refute, refute_tightly, relax, tighten
from ikspark.solver.stages.restarts import remaining_restarts, restart
from ikspark.solver.stages.standing_contact import stop_at_standing_contact
from ikspark.solver.stages.warm_start import keep_the_start, recover_from_start


@dataclass(frozen=True)
class Plan:
    """The stages of a search, in order.

    Each independent part of the robot goes through `stages` until one has an outcome, and the parts
    still open after that through `last_resorts`.

    Method sdp takes `convex_stages` if there are any, and else leaves out the local stages.
    Without an `acceptance`, the options choose it. A plan that is `cold` ignores the scene's start.
    One that `settles_for_nearby` does not go on from a posture near the start to the very nearest.
    """

    stages: tuple[Stage, ...]
    convex_stages: tuple[Stage, ...] = ()
    last_resorts: tuple[Stage, ...] = ()
    acceptance: Acceptance | None = None
    cold: bool = False
    settles_for_nearby: bool = False

    def under(self, options: Options) -> "Plan":
        """Return the stages that the options' method allows, with an acceptance chosen."""
        if options.method == "local":
            return LOCAL
        if options.method == "sdp":
            convex = tuple(stage for stage in self.stages if not isinstance(stage, LocalStage))
            return replace(self, stages=self.convex_stages or convex, acceptance=AsRounded())
        polish = EarlyPolish() if options.shortcuts else FinalPolish()
        return self if self.acceptance else replace(self, acceptance=polish)


# The paper's method, then the same on the tight relaxation.
RECOVERY = Plan(stages=(relax, restart(2), tighten), cold=True)

# The one search for a verdict, whoever asks. Method auto takes whatever is quickest first: when
# some hundred random starts have failed, a proof is likelier than a posture.
SEARCH = Plan(
    stages=(
        descend_from_start,
        local_starts(32),
        stop_at_standing_contact,
        refute,
        kept_proofs,
        refute_at_the_tool,
        local_starts(256),
        refute_tightly,
        isolate_roots_past_limits,
        branch(24, halvings=0),
        other_frames,
        local_starts(1024),
        unless_redundant(isolate_colliding_roots),
        branch(100, halvings=0),
        local_starts(4096),
        if_redundant(branch(24)),
        if_redundant(isolate_colliding_roots),  # a whole curve of postures takes far more cases
        branch(60),
        recover_from_start,
        *RECOVERY.stages,
        remaining_restarts,
    ),
    convex_stages=(
        recover_from_start,
        keep_the_start,
        relax,
        stop_at_standing_contact,
        restart(2),
        tighten,
        branch(40, halvings=0),
        remaining_restarts,
        other_frames,
        if_redundant(branch(200)),
        isolate_colliding_roots,
    ),
    last_resorts=(branch(),),
    acceptance=EarlyPolish(),
)
COLD_SEARCH = replace(SEARCH, cold=True)

# One step of a drag, which must answer within a frame: the stages of the search that are quick.
# The arm changes its posture only where none lies near the one on screen.
DRAG = Plan(
    stages=(
        kept_proofs,
        descend_from_start,
        refute_at_the_tool,
        local_starts(64),
        refute,
        refute_tightly,
        branch(12, halvings=0),
    ),
    convex_stages=(
        kept_proofs,
        refute_at_the_tool,
        recover_from_start,
        keep_the_start,
        refute,
        branch(2, halvings=0),
        refute_tightly,
        branch(12, halvings=0),
    ),
    settles_for_nearby=True,
)

# Method local.
LOCAL = Plan(stages=(descend_in_view,), acceptance=EarlyPolish())

# A posture close to the start, by rank recovery.
NUDGE = Plan(stages=(recover_from_start,))
# A step of a motion, whoever asks. Without the early polish, a step that fails takes seconds.
# The starts lie within the step's bounds. They lead out of a singularity, such as a straight arm.
MOTION_STEP = Plan(stages=(recover_from_start, local_starts(4)), acceptance=EarlyPolish())
# A step so short that the start is all but the answer.
SHORT_STEP = Plan(stages=(descend_from_start,), convex_stages=(recover_from_start,))


def quick_search(starts: int) -> Plan:
    """Return a short search for a posture where no proof is wanted, as for a remedy."""
    passes = (recover, restart(2)) if starts else ()
    return Plan(
        stages=(descend_from_start, local_starts(starts)),
        convex_stages=(recover_from_start, *passes),
    )


QUICK_SEARCH = quick_search(128)
# A further posture for a scene that has one.
ANOTHER = Plan(stages=(local_starts(128),), convex_stages=(restart(2),), cold=True)
