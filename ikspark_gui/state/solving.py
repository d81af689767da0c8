"""Turning edits into solves, and their answers into the timeline and the verdict."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from PySide6.QtCore import QObject, Signal

from ikspark.api.dragging import kept_verdict
from ikspark.editing import edits
from ikspark.formats.scenes.run_file import Recording
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.postures.choices import verdict_on
from ikspark.proof.kept_proofs import KeptProofs
from ikspark.recovery.iterates import Iterate
from ikspark.solver.job import Memory
from ikspark_gui.jobs.background import BackgroundJob
from ikspark_gui.jobs.scheduler import Mode, Scheduler, State
from ikspark_gui.jobs.worker import Explanation, Request, answer, explain
from ikspark_gui.state.document import Document
from ikspark_gui.state.notices import Notices
from ikspark_gui.state.posture_choices import PostureChoices
from ikspark_gui.state.proof_view import ProofView
from ikspark_gui.state.timeline import Timeline

Show = Literal["play", "first", "end"]
_MET_BY_A_DRAG = ("auto", "quickest", "nearest")  # the preferences that need no further search


def _has_cause(result: Result) -> bool:
    """Whether there is a proof or a contact to explain, and to look for remedies against."""
    return bool(result.proof or result.blamed)


class Solving(QObject):
    """Reports events to the `Scheduler`, and sends its orders to the solver's thread."""

    caught_up = Signal()  # a drag step has been answered
    reconsidered = Signal()  # `kept` has changed
    acted = Signal(str)  # the user asked for a solve or another posture
    stopped = Signal()  # by the user
    _proved = Signal()  # the solver has kept a new proof; the closest posture may still be to come

    def __init__(
        self,
        document: Document,
        timeline: Timeline,
        proof: ProofView,
        postures: PostureChoices,
        notices: Notices,
    ) -> None:
        super().__init__()
        self.document, self.timeline = document, timeline
        self._proof, self._postures, self._notices = proof, postures, notices
        self.run_name = "Solve"
        self._problem = edits.as_problem(document.scene)
        self.kept: Result | None = None  # during a solve, a kept proof's verdict on the scene
        self._scheduler = Scheduler()
        self._request: Request | None = None  # the latest
        self._had_verdict = False  # when the latest gesture began
        self._job, self._memory = BackgroundJob(), Memory(proofs=KeptProofs(self._proved.emit))
        self._proved.connect(self._on_proof)
        document.changed.connect(self._on_edit)
        document.gesture_begun.connect(self._on_grab)
        document.gesture_cancelled.connect(self._on_cancel)
        document.gesture_ended.connect(self._on_release)

    @property
    def scene(self) -> Scene:
        return self.document.scene

    @property
    def has_goal(self) -> bool:
        """Whether the scene asks for anything. One that does not is never solved.

        A required contact asks as a target does, and so does a loop that is pinned to the base.
        """
        scene = self.scene
        ends = (link for loop in scene.closures for link in (loop.link, loop.to_link))
        return scene.has_goal or not all(map(scene.robot.moves, ends))

    @property
    def is_solving(self) -> bool:
        """Whether the verdict on the scene on screen is still to come."""
        return self._scheduler.is_solving

    @property
    def posed_by_hand(self) -> bool:
        """Whether the joints were set by hand, to a posture that has no verdict."""
        return self._scheduler.state is State.POSED

    @property
    def is_busy(self) -> bool:
        """Whether the solver has anything at all to do."""
        return self._scheduler.is_busy

    @property
    def result(self) -> Result | None:
        """The verdict on the scene as it is now, if there is one."""
        return None if self.is_solving else self.timeline.result

    @property
    def awaits_verdict(self) -> bool:
        """Whether the scene has moved on from the last verdict, and no kept proof applies."""
        return self.is_solving and self.kept is None

    @property
    def verdict(self) -> Result | None:
        """What the view may show as true of the scene as it is now."""
        return (
            (self.kept if self.is_solving else self.timeline.result)
            if self.timeline.at_end
            else None
        )

    @property
    def recording(self) -> Recording | None:
        """The latest run, once it has its verdict."""
        result, scene = self.result, self.timeline.scene
        return Recording(scene, tuple(self.timeline.frames), result) if result and scene else None

    def open(self, scene: Scene, path: Path | None) -> None:
        """Forget the latest run, and open another scene in the document without solving it."""
        self._forget_run()
        self._problem = edits.as_problem(scene)
        self.document.open(scene, path)

    def solve_opened_scene(self) -> None:
        """Solve from the scene's own posture if it has one, and else from the relaxation."""
        if self.scene.shown or self.scene.start:
            self._solve_after_edit()
        else:
            self.solve(show="end")

    def replay(self, recording: Recording) -> None:
        """Play a stored run of the open scene, without solving."""
        self.document.posture = recording.result.joints or self.document.posture
        self.timeline.show(recording.scene, list(recording.iterates), recording.result)
        self.timeline.play()
        self._add_to(
            recording.result, self._scheduler.answered(has_cause=_has_cause(recording.result))
        )

    def solve(self, show: Show = "play", name: str = "Solve", **options: Any) -> None:
        """Start cold from the relaxation; `options` apply to this run only."""
        if self.document.is_held:
            self._notices.ask_for_an_answer()
        elif self.has_goal and self.document.gesture is None:
            self._submit(self._scheduler.solve_asked(), options, show)
            self.run_name = name
            self.acted.emit("solve")

    def step(self) -> None:
        """Show the next iterate; from a verdict, begin again at iterate 0."""
        if self.timeline.at_end and not self.timeline.running:
            self.solve(show="first")
        else:
            self.timeline.seek(self.timeline.position + 1)

    def stop(self) -> None:
        """Stop solving and playing. A solve that is cut short is undecided."""
        self._job.interrupt()
        self.stopped.emit()
        self.timeline.seek(self.timeline.position)
        if self.is_solving:
            self.timeline.follow_end()

    def next_posture(self) -> None:
        """Show the next of the distinct postures that the result holds."""
        postures, posture = self.result.postures if self.result else (), self.document.posture
        if len(postures) > 1 and posture in postures:
            self.document.posture = postures[(postures.index(posture) + 1) % len(postures)]
            self.timeline.follow_end()
            self.acted.emit("flip")
        elif self._postures.take_next():
            self.acted.emit("flip")

    def shut_down(self) -> None:
        self._forget_run()
        self._job.shut_down()

    def _forget_run(self) -> None:
        self._job.cancel()
        self._scheduler.reset()
        self._proof.clear()
        self._request, self.kept = None, None
        self.timeline.begin(None)

    def _on_edit(self) -> None:
        problem, before = edits.as_problem(self.scene), self._problem
        self._problem = problem
        if problem != before and self.document.gesture is not None and self.has_goal:
            self.kept = self._kept_verdict(self.scene)
            self._submit(self._scheduler.dragged(step_is_spent=self._step_is_spent()))
        elif problem != before:
            self._solve_after_edit()
        elif self.document.is_reposed:
            self._forget_run()
            if self.has_goal and (result := verdict_on(self.scene, self.document.posture)):
                self.timeline.show(self.scene, (), result)  # another posture of the same pose
            else:
                self._scheduler.posed()
                self.timeline.changed.emit()

    def _solve_after_edit(self) -> None:
        if self.has_goal:
            self._submit(self._scheduler.edited())
        else:
            self._forget_run()

    def _step_is_spent(self) -> bool:
        """Whether the running drag step has its proof, while the scene on screen has none."""
        if not self._scheduler.is_stepping or self._request is None or self.kept is not None:
            return False
        return self._kept_verdict(self._request.scene) is not None

    def _kept_verdict(self, scene: Scene) -> Result | None:
        return kept_verdict(scene, self._memory)

    def _on_proof(self) -> None:
        if self.is_solving and self._scheduler.state is not State.WATCHING:
            self.kept = self._kept_verdict(self.scene)
            self._submit(self._scheduler.proof_kept(step_is_spent=self._step_is_spent()))
            self.reconsidered.emit()

    def _on_grab(self) -> None:
        self._had_verdict = self.is_solving or self.result is not None

    def _on_cancel(self) -> None:
        if self.posed_by_hand and self._had_verdict:
            self._solve_after_edit()

    def _on_release(self) -> None:
        self.timeline.end_strip()
        result, scene = self.result, self.scene
        is_solved = result is not None and result.status == "solved"
        takes_any = scene.solver.postures == 1 and scene.solver.prefer in _MET_BY_A_DRAG
        is_settled = is_solved and takes_any and not scene.waypoint_count
        mode = self._scheduler.released(is_settled=is_settled)
        if mode == "warm":
            self._submit(mode)
            self._on_proof()
        elif result is not None:
            self._add_to(result, mode)

    def _submit(
        self, mode: Mode | None, options: dict[str, Any] | None = None, show: Show = "end"
    ) -> None:
        """Start the solve that the scheduler ordered, if it ordered one."""
        if mode is None:
            return
        scene = self.scene
        if mode == "follow" and scene.waypoint_count:
            held = self.document.selection
            scene = scene.at_waypoint(
                held.stop if held.kind == "waypoint" else scene.waypoint_count
            )
        local = (options or {}).get("method", scene.solver.method) == "local"
        if not scene.waypoint_count and not (local and mode == "cold" and scene.start):
            scene = replace(scene, start=self.document.posture)
        if mode != "follow":
            self.kept = None
        self._proof.clear()
        if mode == "cold":  # so that Solve shows the same run every time
            self._memory = Memory(proofs=self._memory.proofs)
        self.run_name = "Edit"
        self._start(Request(scene, mode, options or {}))
        if mode != "follow":
            self.timeline.begin(self.scene, from_start=show != "end", play=show == "play")

    def _add_to(self, result: Result, mode: Mode | None) -> None:
        """Confirm or explain the verdict on screen, if the scheduler ordered that."""
        if mode == "explain":
            work = partial(explain, self.scene, result, self._proof.take)
            self._job.start(work, self._on_explanation, self._on_failure)
        elif mode is not None:
            self._start(Request(self.scene, mode, result=result))

    def _start(self, request: Request) -> None:
        self._request = request
        work = partial(answer, request, self._memory, self.timeline.append)
        self._job.start(work, lambda found: self._on_answer(request, *found), self._on_failure)

    def _on_answer(self, request: Request, result: Result, iterates: Iterable[Iterate]) -> None:
        mode = self._scheduler.answered(has_cause=_has_cause(result))
        if request.mode == "confirm":
            self.timeline.show(request.scene, list(self.timeline.frames), result)
            return
        stuck = None
        if request.options.get("method", request.scene.solver.method) == "local":
            iterates = list(iterates)  # where it got stuck is a rigid posture, and worth seeing
            stuck = next(
                (frame.joints for frame in reversed(iterates or self.timeline.frames)), None
            )
        if reached := result.joints or (result.trajectory and result.trajectory[-1]) or stuck:
            self.document.posture = reached
        if request.mode == "follow":
            self._submit(mode)
            self.timeline.extend_strip(request.scene, iterates, result)
            self.caught_up.emit()
        else:
            self._add_to(result, mode)
            self.timeline.finish(result, iterates)

    def _on_explanation(self, explanation: Explanation) -> None:
        self._scheduler.answered(has_cause=True)
        self._proof.take(explanation)

    def _on_failure(self, error: Exception) -> None:
        if self.is_solving:
            self._forget_run()
        else:  # only the explanation failed, and the verdict stands
            self._scheduler.reset()
        self._notices.report(error)
