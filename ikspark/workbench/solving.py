"""Running the solver and watching it, for the window."""

from ikspark.conic.backends import installed_backends, require_backend
from ikspark.proof.kept_proofs import KeptProofs
from ikspark.recovery.iterates import BlockState, Iterate
from ikspark.solver.api import (
    confirmed,
    explained,
    follow,
    iterate,
    kept_verdict,
    start_job,
    stream,
)
from ikspark.solver.first_scene import first_scene
from ikspark.solver.job import Memory
from ikspark.solver.motion import tool_targets
from ikspark.solver.plans import DRAG, EDIT, SOLVE, WATCH
from ikspark.solver.process_pool import process_pool
from ikspark.solver.remarks import notices_of
from ikspark.solver.survey import Survey

__all__ = [
    "DRAG",
    "EDIT",
    "SOLVE",
    "WATCH",
    "BlockState",
    "Iterate",
    "KeptProofs",
    "Memory",
    "Survey",
    "confirmed",
    "explained",
    "first_scene",
    "follow",
    "installed_backends",
    "iterate",
    "kept_verdict",
    "notices_of",
    "process_pool",
    "require_backend",
    "start_job",
    "stream",
    "tool_targets",
]
