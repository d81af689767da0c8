"""What every widget watches: it turns edits into solves, and solves into what is on screen."""

import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from PySide6.QtCore import QObject, QSettings, Signal

from ikspark.api.dragging import kept_verdict
from ikspark.editing import edits
from ikspark.errors import IksparkError
from ikspark.formats.scenes.run_file import Recording
from ikspark.formats.scenes.scene_file import load_scene
from ikspark.model.items import Posture
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array
from ikspark.postures.choices import verdict_on
from ikspark.recovery.iterates import Iterate
from ikspark_gui.jobs.scheduler import Mode, Scheduler, State
from ikspark_gui.jobs.tasks import Tasks
from ikspark_gui.jobs.worker import Explanation, Request, SolverThread
from ikspark_gui.look import Look
from ikspark_gui.state.document import Document
from ikspark_gui.state.posture_choices import PostureChoices
from ikspark_gui.state.proof_view import ProofView
from ikspark_gui.state.study_runner import StudyRunner
from ikspark_gui.state.timeline import Timeline

Show = Literal["play", "first", "end"]
_MET_BY_A_DRAG = ("auto", "quickest", "nearest")  # the preferences that need no further search


@dataclass(frozen=True, eq=False)
class Shown:
    """The robot on screen. If it is `relaxed`, `posture` is its rigid ghost."""

    poses: dict[str, Array]
    posture: Posture
    relaxed: bool


@dataclass(frozen=True)
class Notice:
    """A message above the 3D view, with buttons for what can be done about it."""

    text: str
    actions: tuple[tuple[str, Callable[[], object]], ...] = ()
    lasting: bool = False  # whether it outlives the scene that it was given for
    seconds: int = 0  # after which it goes by itself; 0 is never
    until_edit: bool = False  # whether it goes with the next edit, which may make it untrue


def _has_cause(result: Result) -> bool:
    """Whether there is a proof or a contact to explain, and to look for remedies against."""
    return bool(result.proof or result.blamed)


class Session(QObject):
    """It reports events to the `Scheduler`, and sends its orders to the solver's thread."""

    shown_changed = Signal()
    framing = Signal()  # the 3D view is about to be repainted
    caught_up = Signal()  # a drag step has been answered
    reconsidered = Signal()  # `kept` has changed
    pinned_changed = Signal()
    hovered = Signal()
    acted = Signal(str)  # something that the user did, for lessons to notice
    noticed = Signal(object)
    failed = Signal(str, str)  # a message, and a traceback if the fault is ours
    saved = Signal(object)  # the path of a file just written
    panel_wanted = Signal(str)

    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.settings, self.look = settings, Look(settings)
        self.document, self.timeline = Document(load_scene("sawyer")), Timeline()
        self.tasks = Tasks(self.report)
        self.studies = StudyRunner(self.document, self.tasks, self.report)
        self.pinned: tuple[str, Recording] | None = None
        self.run_name = "Solve"
        self.hover: tuple[int, int] | None = None  # a sphere and a region
        self._is_picking = False  # a tool is in use, and links are picked on the rigid robot
        self._problem = edits.as_problem(self.document.scene)
        self.proof = ProofView()
        self.postures = PostureChoices(self.document, self.timeline, self.report)
        self.kept: Result | None = None  # during a solve, a kept proof's verdict on the scene
        self._scheduler = Scheduler()
        self._request: Request | None = None  # the latest; answers to any other are dropped
        self._had_verdict = False  # when the latest gesture began
        self._worker = SolverThread()
        self._worker.progressed.connect(self._on_progress)
        self._worker.answered.connect(self._on_answer)
        self._worker.proved.connect(self._on_proof)
        self._worker.explained.connect(self._on_explanation)
        self._worker.failed.connect(self._on_failure)
        self._worker.start()
        self.document.opened.connect(self._note_posture)
        self.document.changed.connect(self._on_edit)
        self.document.gesture_begun.connect(self._on_grab)
        self.document.gesture_cancelled.connect(self._on_cancel)
        self.document.gesture_ended.connect(self._on_release)
        self.document.selected.connect(self._on_select)
        self.document.refused.connect(self.ask_for_an_answer)
        self.timeline.moved.connect(self._show)
        self._show()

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
        return bool(scene.targets or scene.contacts) or not all(map(scene.robot.moves, ends))

    @property
    def is_solving(self) -> bool:
        """Whether the verdict on the scene on screen is still to come."""
        return self._scheduler.is_solving

    @property
    def posed_by_hand(self) -> bool:
        """Whether the joints were set by hand, to a posture that has no verdict."""
        return self._scheduler.state is State.POSED

    @property
    def is_idle(self) -> bool:
        """Whether nothing at all is being solved, loaded or played."""
        is_busy = self._scheduler.is_busy or self.timeline.playing
        return not is_busy and self.tasks.is_idle and self.postures.is_idle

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

    def open(self, scene: Scene, path: Path | None = None, *, solve: bool = True) -> None:
        """Show another scene. `path` is its file, if Save may write there."""
        self.document.cancel_gesture()
        self._forget_run()
        self.pin(None)
        self._problem = edits.as_problem(scene)
        self.document.open(scene, path)
        # A grasp is crowded enough without its spheres and regions.
        self.look.set(
            "spheres",
            bool(scene.obstacles or scene.regions) and not (scene.contacts or scene.uses_shapes),
        )
        self.look.set("regions", not scene.contacts)
        if solve and (scene.shown or scene.start):
            self._solve_after_edit()
        elif solve:
            self.solve(show="end")

    def replay(self, recording: Recording) -> None:
        """Open a stored run and play it, without solving."""
        self.open(recording.scene, solve=False)
        self.document.posture = recording.result.joints or self.document.posture
        self.timeline.show(recording.scene, list(recording.iterates), recording.result)
        self.timeline.play()
        self._add_to(
            recording.result, self._scheduler.answered(has_cause=_has_cause(recording.result))
        )

    def solve(self, show: Show = "play", name: str = "Solve", **options: Any) -> None:
        """Start cold from the relaxation; `options` apply to this run only."""
        if self.document.is_held:
            self.ask_for_an_answer()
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
        self._worker.cancel()
        self.studies.stop()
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
        elif self.postures.take_next():
            self.acted.emit("flip")

    def pin(self, pinned: tuple[str, Recording] | None) -> None:
        """Keep a named run to compare later ones with; None forgets it."""
        self.pinned = pinned
        self.pinned_changed.emit()

    def show_instead(self, shown: Shown) -> None:
        """Until the timeline next moves."""
        self.shown = shown
        self.shown_changed.emit()

    def set_picking(self, is_picking: bool) -> None:
        if is_picking != self._is_picking:
            self._is_picking = is_picking
            self._show()

    def set_hover(self, pair: tuple[int, int] | None) -> None:
        """Light up a sphere and a region, by their numbers."""
        if pair != self.hover:
            self.hover = pair
            self.hovered.emit()

    def tell(self, text: str, *actions: tuple[str, Callable[[], object]]) -> None:
        """Show a notice, with a button for each (label, action)."""
        self.noticed.emit(Notice(text, actions))

    def tell_until_edit(self, text: str, *actions: tuple[str, Callable[[], object]]) -> None:
        """As `tell`, for a notice about the scene as it is now."""
        self.noticed.emit(Notice(text, actions, until_edit=True))

    def mention(self, text: str) -> None:
        """As `tell`, for a notice that goes away by itself."""
        self.noticed.emit(Notice(text, seconds=10))

    def ask_for_an_answer(self) -> None:
        self.noticed.emit(Notice("Answer the lesson's question first.", seconds=4))

    def report(self, error: BaseException) -> None:
        """Show an error. One that was not written for users gets its traceback as a detail."""
        if isinstance(error, IksparkError):
            self.failed.emit(str(error), "")
        else:
            message = (
                "Something went wrong inside IKSPARK. Your scene is unchanged, and you can go on."
            )
            self.failed.emit(message, "".join(traceback.format_exception(error)))

    def shut_down(self) -> None:
        self.document.cancel_gesture()
        self._forget_run()
        self.studies.shut_down()
        self.postures.shut_down()
        self._worker.shut_down()
        self.tasks.shut_down()

    def _forget_run(self) -> None:
        self._worker.cancel()
        self._scheduler.reset()
        self.proof.clear()
        self._request, self.kept, self.hover = None, None, None
        self.timeline.begin(None)

    def _note_posture(self) -> None:
        """An edit that changes the posture but not the problem is posing by hand."""
        self._posture = self.document.posture

    def _on_edit(self) -> None:
        problem, before = edits.as_problem(self.scene), self._problem
        self._problem = problem
        if problem != before and self.document.gesture is not None and self.has_goal:
            self.kept = self._kept_verdict(self.scene)
            self._submit(self._scheduler.dragged(step_is_spent=self._step_is_spent()))
        elif problem != before:
            self._solve_after_edit()
        elif self.document.posture != self._posture:
            self._forget_run()
            if self.has_goal and (result := verdict_on(self.scene, self.document.posture)):
                self.timeline.show(self.scene, (), result)  # another posture of the same pose
            else:
                self._scheduler.posed()
                self.timeline.changed.emit()
        else:
            self._show()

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
        return kept_verdict(scene, self._worker.memory)

    def _on_proof(self) -> None:
        if self.is_solving and self._scheduler.state is not State.WATCHING:
            self.kept = self._kept_verdict(self.scene)
            self._submit(self._scheduler.proof_kept(step_is_spent=self._step_is_spent()))
            self.reconsidered.emit()

    def _on_grab(self) -> None:
        self.tasks.hold()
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
        self.tasks.release()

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
        self.proof.clear()
        self._request, self.run_name = Request(scene, mode, options or {}), "Edit"
        self._worker.submit(self._request)
        if mode != "follow":
            self.timeline.begin(self.scene, from_start=show != "end", play=show == "play")

    def _add_to(self, result: Result, mode: Mode | None) -> None:
        """Confirm or explain the verdict on screen, if the scheduler ordered that."""
        if mode is not None:
            self._request = Request(self.scene, mode, result=result)
            self._worker.submit(self._request)

    def _on_progress(self, request: Request, iterate: Iterate) -> None:
        if request is self._request:
            self.timeline.append(iterate)

    def _on_answer(self, request: Request, result: Result, iterates: Iterable[Iterate]) -> None:
        if request is not self._request:
            return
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
            self._note_posture()
        if request.mode == "follow":
            self._submit(mode)
            self.timeline.extend_strip(request.scene, iterates, result)
            self.caught_up.emit()
        else:
            self._add_to(result, mode)
            self.timeline.finish(result, iterates)

    def _on_explanation(self, request: Request, explanation: Explanation) -> None:
        if request is self._request:
            if explanation.remedies is not None:
                self._scheduler.answered(has_cause=True)
            self.proof.take(explanation)

    def _on_failure(self, request: Request, error: Exception) -> None:
        if request is not self._request:
            return
        if self.is_solving:
            self._forget_run()
        else:  # only the explanation failed, and the verdict stands
            self._scheduler.reset()
        self.report(error)

    def _on_select(self) -> None:
        if self.timeline.at_end and self.shown.relaxed != (self._evidence() is not None):
            self._show()

    def _evidence(self) -> Iterate | None:
        """For a verdict with no posture, the relaxed iterate that stalled or that proves it."""
        result, document = self.result, self.document
        if result is None or result.joints or result.trajectory or document.gesture is not None:
            return None
        if self._is_picking or document.selection.kind in ("sphere", "attached"):
            return None  # these are placed on the rigid robot
        return next((frame for frame in reversed(self.timeline.frames) if frame.blocks), None)

    def _show(self) -> None:
        timeline = self.timeline
        self._note_posture()
        frame = self._evidence() if timeline.at_end else timeline.frame
        if frame is None:
            self.shown = Shown(self.scene.robot.link_poses(self._posture), self._posture, False)
        else:
            relaxed = bool(frame.blocks) and not timeline.is_motion
            self.shown = Shown(frame.link_poses, frame.joints, relaxed)
        self.shown_changed.emit()
