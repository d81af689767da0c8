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
from ikspark_gui.jobs.worker import Explanation, Request, explain, serve
from ikspark_gui.look import Look
from ikspark_gui.state.document import Document
from ikspark_gui.state.live_method import LiveMethod
from ikspark_gui.state.notices import Notices
from ikspark_gui.state.posture_choices import PostureChoices
from ikspark_gui.state.proof_view import ProofView
from ikspark_gui.state.timeline import Timeline

Show = Literal["play", "first", "end"]
_MET_BY_A_DRAG = ("auto", "quickest", "nearest")  # the preferences that need no further search
_SHORT_SEARCH = 8  # iterates; the live pass is plotted in place of an edit's search this short


def _has_cause(result: Result) -> bool:
    """Whether there is a proof or a contact to explain, and to look for remedies against."""
    return bool(result.proof or result.blamed)


class Solving(QObject):
    """Reports events to the `Scheduler`, and sends its orders to the solver's thread.

    With the live method on, each verdict of an edit is followed by a pass from `live`.
    """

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
        look: Look,
    ) -> None:
        super().__init__()
        self.document, self.timeline = document, timeline
        self._proof, self._postures, self._notices = proof, postures, notices
        self._look, self.live = look, LiveMethod(document, timeline, notices.report)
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
        look.changed.connect(self._on_look)

    @property
    def scene(self) -> Scene:
        return self.document.scene

    @property
    def has_goal(self) -> bool:
        """Whether the scene asks for anything. One that does not is never solved.

        A required contact asks as a target does, and so does a loop that is pinned to the base.
        A closed mechanism with locked joints asks to be assembled.
        """
        scene = self.scene
        if scene.all_closures and scene.locked:
            return True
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
        return self._scheduler.is_busy or self.live.is_busy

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
        if not (self.timeline.at_end or self.timeline.live_pass):
            return None  # a run that is being watched has not got there yet
        return self.kept if self.is_solving else self.timeline.result

    @property
    def recording(self) -> Recording | None:
        """The latest run, once it has its verdict."""
        result, scene = None if self.timeline.is_stale else self.result, self.timeline.scene
        return Recording(scene, tuple(self.timeline.frames), result) if result and scene else None

    def open(self, scene: Scene, path: Path | None) -> None:
        """Forget the latest run, and open another scene in the document without solving it."""
        self.forget_run()
        self.live.forget()
        self._problem = edits.as_problem(scene)
        self.document.open(scene, path)

    def solve_opened_scene(self) -> None:
        """Solve from the scene's own posture if it has one, and else from the relaxation."""
        if self.scene.shown or self.scene.start:
            self.solve_after_edit()
        elif self.has_goal:
            self._submit(self._scheduler.solve_asked(), is_live=self._is_live(self.scene))

    def replay(self, recording: Recording) -> None:
        """Play a stored run of the open scene, without solving."""
        self.document.posture = (
            recording.result.joints or recording.result.preview or self.document.posture
        )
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
        """Show the next of the distinct postures: in the list if it is open, else in the result."""
        postures, posture = self.result.postures if self.result else (), self.document.posture
        is_listed = self._postures.is_watched and len(self._postures.usable) > 1
        if len(postures) > 1 and posture in postures and not is_listed:
            self.document.posture = postures[(postures.index(posture) + 1) % len(postures)]
            self.timeline.follow_end()
            self.acted.emit("flip")
        elif self._postures.take_next():
            self.acted.emit("flip")

    def shut_down(self) -> None:
        self.forget_run()
        self._job.shut_down()
        self.live.shut_down()

    def _is_live(self, scene: Scene) -> bool:
        """Whether a live pass follows that scene's verdict. A motion has frames of its own."""
        is_on = self._look.live or self._look.teaching
        return is_on and scene.solver.method != "local" and not scene.waypoint_count

    def _order_pass(self, revision: int, scene: Scene, result: Result | None) -> None:
        is_solved = result is not None and (
            result.status == "solved" or (result.preview is not None and result.proof is None)
        )
        self.live.order(revision, replace(scene, start=self.document.posture), is_aimed=is_solved)

    def _on_look(self, name: str) -> None:
        is_wanted = name == "live" and self._is_live(self.scene) and not self.document.is_held
        if is_wanted and self.result is not None:
            self.live.outdate()
            self._order_pass(self.live.revision, self.scene, self.result)

    def _forget_verdict(self) -> None:
        self._job.cancel()
        self._scheduler.reset()
        self._proof.clear()
        self._request, self.kept = None, None

    def forget_run(self) -> None:
        """Stop solving, and take the verdict and its iterates off the screen."""
        self._forget_verdict()
        self.live.cancel()
        self.timeline.begin(None)

    def _on_edit(self) -> None:
        problem, before = edits.as_problem(self.scene), self._problem
        self._problem = problem
        if problem != before and self.document.gesture is not None and self.has_goal:
            self._on_drag()
        elif problem != before:
            self.solve_after_edit()
        elif self.document.is_reposed:
            self._on_repose()

    def _on_drag(self) -> None:
        self.kept, scene = self._kept_verdict(self.scene), self._scene_to_follow()
        self.live.outdate()
        if self._is_live(scene):
            self.timeline.await_pass(scene, is_running=False)
        self._submit(self._scheduler.dragged(step_is_spent=self._step_is_spent()))
        self._order_pass_beside_proof()

    def _order_pass_beside_proof(self) -> None:
        """Order a drag's pass at once if a proof applies, since there is no posture to aim at."""
        if self.kept and self._scheduler.is_stepping and self._is_live(self.scene):
            self._order_pass(self.live.revision, self.scene, self.kept)

    def _on_repose(self) -> None:
        """Check joints that were set directly: they may be another posture of the same pose."""
        scene, timeline = self.scene, self.timeline
        result = verdict_on(scene, self.document.posture) if self.has_goal else None
        is_live = self.has_goal and self._is_live(scene)
        self._forget_verdict() if is_live else self.forget_run()
        if result is None:
            self._scheduler.posed()
        if is_live:
            if result is not None or timeline.is_stale or timeline.live_pass is None:
                self.live.outdate()
                timeline.await_pass(scene, is_running=False)
                self._order_pass(self.live.revision, scene, result)
            timeline.follow_end()
            timeline.show_verdict(scene, result)
        elif result is not None:
            timeline.show(scene, (), result)
        else:
            timeline.changed.emit()

    def _scene_to_follow(self) -> Scene:
        """Return the scene of a drag step: of a motion, only the waypoint that is held."""
        scene, held = self.scene, self.document.selection
        if not scene.waypoint_count:
            return scene
        return scene.at_waypoint(held.stop if held.kind == "waypoint" else scene.waypoint_count)

    def solve_after_edit(self) -> None:
        """Solve the scene from the posture on screen."""
        if self.has_goal:
            self._submit(self._scheduler.edited())
        else:
            self.forget_run()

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
            self._order_pass_beside_proof()
            self._submit(self._scheduler.proof_kept(step_is_spent=self._step_is_spent()))
            self.reconsidered.emit()

    def _on_grab(self) -> None:
        self._had_verdict = self.is_solving or self.result is not None

    def _on_cancel(self) -> None:
        if self.posed_by_hand and self._had_verdict:
            self.solve_after_edit()

    def _on_release(self) -> None:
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
        self,
        mode: Mode | None,
        options: dict[str, Any] | None = None,
        show: Show = "end",
        *,
        is_live: bool = False,
    ) -> None:
        """Start the solve that the scheduler ordered, if any. A cold one `is_live` only if told."""
        if mode is None:
            return
        scene = self._scene_to_follow() if mode == "follow" else self.scene
        is_live |= mode != "cold" and self._is_live(scene)
        local = (options or {}).get("method", scene.solver.method) == "local"
        if not scene.waypoint_count and not (local and mode == "cold" and scene.start):
            scene = replace(scene, start=self.document.posture)
        elif scene.start is None:  # a motion that may begin anywhere begins like the arm on screen
            scene = replace(scene, shown=self.document.posture)
        if mode != "follow":
            self.kept = None
            self.live.cancel()
        self._proof.clear()
        if mode == "cold":  # so that Solve shows the same run every time
            self._memory = Memory(proofs=self._memory.proofs)
        self.run_name = "Edit"
        self._start(Request(scene, mode, options or {}), self.live.revision if is_live else None)
        if mode != "follow" and is_live:
            self.timeline.await_pass(self.scene, is_running=True)
        elif mode != "follow":
            self.timeline.begin(self.scene, from_start=show != "end", play=show == "play")

    def _add_to(self, result: Result, mode: Mode | None) -> None:
        """Confirm or explain the verdict on screen, if the scheduler ordered that."""
        if mode == "explain":
            work = partial(explain, self.scene, result, self._proof.take)
            self._job.start(work, self._on_explanation, self._on_failure)
        elif mode is not None:
            self._start(Request(self.scene, mode, result=result))

    def _start(self, request: Request, revision: int | None = None) -> None:
        """Start a solve. With the `revision` of its scene, a live pass follows its verdict."""
        self._request, unseen = request, list[Iterate]()

        def progress(iterate: Iterate) -> None:
            unseen.append(iterate)
            if revision is None or not self.timeline.is_stale or len(unseen) > _SHORT_SEARCH:
                while unseen:
                    self.timeline.append(unseen.pop(0))

        self._job.start(
            partial(serve, request, self._memory, progress),
            lambda found: self._on_answer(request, revision, *found),
            self._on_failure,
        )

    def _on_answer(
        self, request: Request, revision: int | None, result: Result, iterates: Iterable[Iterate]
    ) -> None:
        mode = self._scheduler.answered(has_cause=_has_cause(result))
        if request.mode == "confirm":
            self.timeline.show_verdict(request.scene, result)
            return
        stuck = None
        if request.options.get("method", request.scene.solver.method) == "local":
            iterates = list(iterates)  # where it got stuck is a rigid posture, and worth seeing
            stuck = next(
                (frame.joints for frame in reversed(iterates or self.timeline.frames)), None
            )
        if (
            reached := result.joints
            or result.preview
            or (result.trajectory and result.trajectory[-1])
            or stuck
        ):
            self.document.posture = reached
        is_step = request.mode == "follow"
        self._submit(mode) if is_step else self._add_to(result, mode)
        if revision is not None:
            self._order_pass(revision, request.scene, result)
            self.timeline.show_verdict(request.scene if is_step else self.scene, result)
        elif is_step:
            self.timeline.show(request.scene, iterates, result)
        else:
            self.timeline.finish(result, iterates)
        if is_step:
            self.caught_up.emit()

    def _on_explanation(self, explanation: Explanation) -> None:
        self._scheduler.answered(has_cause=True)
        self._proof.take(explanation)
        # A lesson speaks of the posture that its own run reached.
        if (closer := explanation.closer) and closer.joints and not self._look.teaching:
            self.document.posture = closer.joints
            self.timeline.show_verdict(self.scene, closer)

    def _on_failure(self, error: Exception) -> None:
        if self.is_solving:
            self.forget_run()
        else:  # only the explanation failed, and the verdict stands
            self._scheduler.reset()
        self._notices.report(error)
