"""A verdict for each of many poses of one target. A proof for one pose serves its neighbours."""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ikspark.api.answering import solve_job, start_job
from ikspark.batch.workers import WorkerContext, Workers, workers_for
from ikspark.checking.certificates import checked_bounds, proof_shown
from ikspark.errors import IksparkError, InputError
from ikspark.messages import wording
from ikspark.messages.remarks import notices_of
from ikspark.messages.undecided import crashed
from ikspark.model.result import KEPT_PROOF, Certificate, Result
from ikspark.model.ros_frames import require_world_frame
from ikspark.model.scene import Scene
from ikspark.model.study import Study, StudyPose
from ikspark.solver.job import Memory
from ikspark.solver.results import result_of
from ikspark.studies.layouts import layout_of


class Verdict(NamedTuple):
    """A pose's result. If asked for, `learnt` is a new certificate and its checked bounds."""

    result: Result
    learnt: tuple[Certificate, list[float]] | None = None


def cell_of(scene: Scene, study: Study, **options: Any) -> Scene:
    """Return the scene that all of a study's poses share, without what no verdict depends on.

    Raises:
        InputError: If it lacks the study's target, or an option is wrong.
    """
    if not 0 <= study.target < len(scene.targets):
        raise InputError(
            f"The study moves target {study.target}, but the scene has {len(scene.targets)}, "
            "counted from 0. Add a target, to say which link is the tool."
        )
    solver, start = start_job(scene, options).options, scene.start
    if solver.prefer == "auto" and _keeps_to_the_start(scene, study):
        solver, start = replace(solver, prefer="configuration"), scene.start or scene.shown
    return replace(
        scene,
        targets=tuple(replace(target, path=()) for target in scene.targets),
        solver=solver,
        start=start,
        closest=False,
        studies=(),
        postures=(),
        camera=None,
        shown=None,
    )


def _keeps_to_the_start(scene: Scene, study: Study) -> bool:
    """Return whether poses prefer the configuration of `start`, or else of the posture `shown`.

    A slice asks only what can be reached. A redundant arm has a continuum of postures in each
    configuration, so given a `start` it takes the nearest.
    """
    if study.grid is not None and study.grid.filled:
        return False
    is_redundant = scene.robot.freedom(scene.targets[study.target].link) > 6
    return not is_redundant if scene.start else bool(scene.shown)


def scene_at(scene: Scene, study: Study, pose: StudyPose) -> Scene:
    """Return the scene with the study's target at one of its poses."""
    targets = list(scene.targets)
    targets[study.target] = study.aimed(targets[study.target], pose)
    return replace(scene, targets=tuple(targets))


def without_poses(study: Study) -> Study:
    """Return what `scene_at` needs of a study, which is small enough to send with every batch."""
    return replace(study, table=None, grid=None, surface=None)


@dataclass(frozen=True)
class PoseSolver:
    """A worker's task that gives a pose its verdict.

    With `certificates`, each result has its own, checked from scratch. With `share_proofs`, each
    new one is handed back, to be tried on further positions.
    """

    study: Study
    certificates: bool = False
    share_proofs: bool = False

    def __call__(self, context: WorkerContext, pose: StudyPose) -> Verdict:
        scene = scene_at(context.scene, self.study, pose)
        try:
            verdict = self._out_of_reach(context, scene) or self._searched(context, scene)
        except IksparkError:
            raise
        except Exception as error:  # a fault of ours must not cost the other poses their verdicts
            return Verdict(result_of(scene, "undecided", crashed(error)))
        if self.certificates:
            return verdict
        return verdict._replace(result=replace(verdict.result, certificate=None, postures=()))

    def _out_of_reach(self, context: WorkerContext, scene: Scene) -> Verdict | None:
        """Return the verdict of a kept proof of reach that covers the pose, if there is one.

        Other kept proofs are left to the search, which first looks for a plainer cause.
        """
        if scene.solver.explain or (kept := context.reach_proofs.covering(scene)) is None:
            return None
        certificate, proof = kept
        if self.certificates:
            proof = proof_shown(scene, certificate, checked_bounds(scene, certificate))
        result = result_of(scene, "infeasible", wording.infeasible(scene, proof), KEPT_PROOF)
        return Verdict(
            replace(result, proof=proof, certificate=certificate, notices=notices_of(scene))
        )

    def _searched(self, context: WorkerContext, scene: Scene) -> Verdict:
        result = solve_job(
            scene, start_job(scene, {}, context.cancelled, Memory(proofs=context.proofs))
        )
        certificate, proof = result.certificate, result.proof
        if certificate is None or proof is None or result.status != "infeasible":
            return Verdict(result)
        is_new = result.stage != KEPT_PROOF
        if not (proof.kind == "reach" or (self.share_proofs if is_new else self.certificates)):
            return Verdict(result)
        bounds = checked_bounds(scene, certificate)
        if proof.kind == "reach":
            context.reach_proofs.keep(scene, certificate, bounds)
        return Verdict(result, (certificate, bounds) if self.share_proofs and is_new else None)


def study_and_poses(
    scene: Scene, poses: Study | Iterable[StudyPose]
) -> tuple[Study, Iterable[StudyPose]]:
    """Return a study and its poses.

    Bare poses take the place of the first target's, which keeps its `axis` if it has one. A table
    that a study exported may bring other `settings`.
    """
    if isinstance(poses, Study):
        return poses, layout_of(scene, poses)
    require_world_frame(scene.robot, poses)
    axis = scene.targets[0].axis if scene.targets else None
    study = Study(spin=True, tool_axis=axis) if axis else Study()
    return replace(study, **getattr(poses, "settings", {})), poses


def run_study(
    scene: Scene,
    poses: Study | Iterable[StudyPose],
    *,
    jobs: int | None = 1,
    client: Any = None,
    cancelled: Callable[[], bool] | None = None,
    **options: Any,
) -> Generator[tuple[StudyPose, Result], None, None]:
    """Give each of many poses a verdict, holding only a few of them in memory at a time.

    Args:
        scene: The robot and its cell. Its `closest` and any `path` are ignored.
        poses: A `Study`, such as one of `scene.studies`; or poses for the first target, in metres
            in the world frame, such as `read_poses` gives.
        jobs: How many processes to use; None is one for each core. With more than one, call this
            under `if __name__ == "__main__":`.
        client: A `dask.distributed.Client` to use instead. Its workers are sent the meshes.
        cancelled: Asked now and then; once it returns True, no more poses are yielded.
        **options: As for `solve`. `time_limit` is for each pose.

    Yields:
        Each pose with its `Result`, in order.

    Raises:
        InputError: If the study does not fit the scene, or an option is wrong.
        IksparkError: If a worker is lost.
    """
    study, listed = study_and_poses(scene, poses)
    cell = cell_of(scene, study, **options)
    solver = PoseSolver(without_poses(study), certificates=True)
    workers: Workers = workers_for(jobs, client)
    with closing(workers), closing(workers.map(cell, solver, listed, cancelled or bool)) as run:
        for pose, verdict in run:
            yield pose, verdict.result
