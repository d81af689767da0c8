"""The postures of the pose on screen, and the self-motion of a redundant arm, found on demand."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from ikspark.editing import edits
from ikspark.model.items import Posture
from ikspark.model.scene import Scene
from ikspark.postures.assembly_modes import asks_for_assembly
from ikspark.postures.choices import (
    Candidate,
    Listing,
    ProofOfList,
    is_same_posture,
    is_same_winding,
    list_postures,
    nearest_number,
    proved_complete,
    solves,
)
from ikspark.postures.self_motion import SelfMotion, self_motion
from ikspark_gui.jobs.background import BackgroundJob, Run
from ikspark_gui.state.document import Document
from ikspark_gui.state.timeline import Timeline

_LONG_SOLVE_MS = 700  # after which the colliding postures are worth finding
_MISSED = "The proof came upon a posture that this list lacks."
_REST_MS = 250  # after which the mouse counts as resting, in the midst of a drag


class Progress(Enum):
    """How much is known of the postures of the scene as it is now."""

    STALE = auto()  # nothing: the list, if there is one, is of an earlier scene
    FOLLOWED = auto()  # a hurried search has been made, for a step of a drag
    LISTED = auto()  # a search has been made
    PROVED = auto()  # a checked certificate says that there are no others
    UNPROVED = auto()  # no such certificate was found


def _traced(scene: Scene, posture: Posture, target: int, run: Run) -> SelfMotion | None:
    """Trace a self-motion and find its elbow, which is too slow to leave to the UI thread."""
    motion = self_motion(scene, posture, target, run.check)
    return motion if motion and motion.elbow else None


class PostureChoices(QObject):
    """Lists postures and traces the self-motion in the background, while something watches.

    `pointed` is the posture that the mouse is over, in the list or on the slider's track. With
    `windings`, each usable posture is listed at every whole turn that the limits allow.
    """

    changed = Signal()

    def __init__(
        self, document: Document, timeline: Timeline, report: Callable[[BaseException], None]
    ) -> None:
        super().__init__()
        self._document, self._timeline, self._report = document, timeline, report
        self._job, self._is_proving = BackgroundJob(), False
        self._watchers: set[object] = set()
        self._problem: Scene | None = None
        self._asked_of: Scene | None = None  # the problem of the step under way
        self._traced_from: Posture | None = None  # the posture that `motion` and `place` are of
        self._listed_from: Posture | None = None  # the posture on screen at the latest search
        self._is_long_solve, self._target = False, 0
        self._shown_number = 0  # of the branch that the robot was on at the latest list
        self.listing: Listing | None = None
        self.motion: SelfMotion | None = None
        self.place = 0.0  # of the posture on screen along `motion`, in samples
        self.progress = Progress.STALE
        self.proof_note = ""  # what was proved of the list, or why nothing was
        self.pointed: Candidate | None = None
        self.windings = self._has_relisted = False
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._wake)
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self._take_next_step)
        self._patience = QTimer(self, singleShot=True, interval=_LONG_SOLVE_MS)
        self._patience.timeout.connect(self._on_long_solve)
        document.opened.connect(self._forget_list)
        document.changed.connect(self._on_change)
        document.selected.connect(self._on_select)
        document.gesture_ended.connect(self._wake)
        timeline.changed.connect(self._on_timeline)

    @property
    def is_idle(self) -> bool:
        """Whether the list and the slider are up to date; the proof may still be running."""
        return not self._soon.isActive() and (self._job.is_idle or self._is_proving)

    @property
    def is_watched(self) -> bool:
        return bool(self._watchers)

    @property
    def applies(self) -> bool:
        """Whether the scene asks for one pose, and not for nothing or for a motion."""
        scene = self._document.scene
        return (scene.has_goal or asks_for_assembly(scene)) and not scene.waypoint_count

    @property
    def distinct(self) -> tuple[Candidate, ...]:
        """The postures, each at one winding."""
        return self.listing.candidates if self.listing else ()

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        """The rows of the list."""
        return self.listing.with_windings if self.listing and self._is_wound else self.distinct

    @property
    def _is_wound(self) -> bool:
        return self.windings and self.listing is not None and bool(self.listing.with_windings)

    @property
    def is_moving(self) -> bool:
        """Whether the scene is being dragged, and the mouse has not come to rest."""
        return self._document.gesture is not None and self._rest.isActive()

    @property
    def usable(self) -> list[Candidate]:
        return [each for each in self.candidates if not each.barred]

    @property
    def all_barred(self) -> tuple[Candidate, ...]:
        """The postures found during a long solve with no verdict, if none of them can be used."""
        is_known = self._is_long_solve and self.progress is not Progress.STALE
        return self.distinct if is_known and not self.usable else ()

    def is_on_screen(self, candidate: Candidate) -> bool:
        """Whether the robot is in that row's posture, and at its winding if those are listed."""
        if self._is_wound and not is_same_winding(candidate.joints, self._document.posture):
            return False
        return self.is_on_its_branch(candidate)

    def is_on_its_branch(self, candidate: Candidate) -> bool:
        """Whether the robot is in that posture, or in the family that it stands for."""
        if self.is_moving and self.motion is None:
            return candidate.number == self._shown_number  # the list may be a step behind
        if self.motion is not None and self.motion.joins(self.place, candidate.joints):
            return not candidate.barred
        return is_same_posture(self._document.scene, candidate.joints, self._document.posture)

    def set_windings(self, is_on: bool) -> None:
        self.windings, self.pointed = is_on, None
        self._wake()
        self.changed.emit()

    def hold_still(self, target: int) -> None:
        """Choose the target, by its number, whose self-motion is traced."""
        if target != self._target:
            self._abandon_step()
            self._target, self.motion, self._traced_from = target, None, None
            self._wake()
            self.changed.emit()

    def watch(self, watcher: object, is_watching: bool) -> None:
        """Say that something shows the postures from now on, or no longer does."""
        if is_watching:
            self._watchers.add(watcher)
        else:
            self._watchers.discard(watcher)
            self.pointed = None
        self._wake()
        self.changed.emit()

    def point_at(self, candidate: Candidate | None) -> None:
        if candidate is not self.pointed:
            self.pointed = candidate
            self.changed.emit()

    def point_along(self, sample: int) -> None:
        """Point at one sample of the self-motion."""
        if (motion := self.motion) and not (
            self.pointed and self.pointed.joints is motion.postures[sample]
        ):
            self.point_at(Candidate(motion.postures[sample], motion.barred_by[sample]))

    def take(self, candidate: Candidate) -> bool:
        """Put the robot in that posture, as one undo step, if it solves the scene as it is now."""
        document = self._document
        if not solves(document.scene, candidate.joints):
            return False
        self.pointed = None
        is_same = is_same_posture(document.scene, candidate.joints, document.posture)
        if not (is_same and self.is_on_screen(candidate)):
            document.edit(document.scene, "Choose posture", posture=candidate.joints)
        return True

    def take_next(self) -> bool:
        """Take the usable posture that follows the one on screen in the list."""
        usable = self.usable
        now = next((k for k, each in enumerate(usable) if self.is_on_screen(each)), -1)
        return len(usable) > 1 and self.take(usable[(now + 1) % len(usable)])

    def slide_to(self, place: float) -> bool:
        """Move along the self-motion, in a gesture or as an undo step, if that place is free."""
        document = self._document
        if self.motion is None or document.is_held:
            return False
        posture, barred = self.motion.at(place)
        if barred or not solves(document.scene, posture):
            return False
        if place != self.place:
            self.place, self._traced_from = place, posture
            document.drag(document.scene, "Swing the arm", posture)
        return True

    def slide_along(self, share: float) -> bool:
        """Move to `share`, from 0 to 1, of the free stretch of the arm's self-motion."""
        if (motion := self.motion) is None:
            return False
        run = motion.free_stretch(self.place)
        return self.slide_to(float(run[round(share * (len(run) - 1))]))

    def shut_down(self) -> None:
        self._watchers.clear()
        self._is_long_solve = False
        for timer in (self._soon, self._patience, self._rest):
            timer.stop()
        self._job.shut_down()

    def _forget_list(self) -> None:
        self.listing = self._problem = None
        self.windings = self._document.scene.solver.windings

    def _on_change(self) -> None:
        problem = edits.as_problem(self._document.scene)
        problem = replace(problem, solver=replace(problem.solver, prefer="auto"))
        if problem != self._problem:
            # A step of a drag may finish, because cancelling each would starve the list.
            if self._document.gesture is None or self.progress is not Progress.STALE:
                self._abandon_step()
            if self._document.gesture is not None:
                self._rest.start()
            if (
                self._problem is None
                or self._problem.robot.published is not problem.robot.published
                or self._problem.locked.keys() != problem.locked.keys()
            ):
                self._abandon_step()
                self.listing = None  # of another robot's joints
            self._problem, self.progress, self._is_long_solve = problem, Progress.STALE, False
            self.motion = self.pointed = self._traced_from = None
            self.proof_note, self._has_relisted = "", False
            if not (self.applies and self.is_watched):
                self.listing = None
        self._find_place()
        self._wake()
        self.changed.emit()

    def _on_select(self) -> None:
        if (selection := self._document.selection).kind == "target":
            self.hold_still(selection.index)

    def _on_timeline(self) -> None:
        timeline = self._timeline
        if not timeline.running:
            self._patience.stop()
            self._is_long_solve &= bool(timeline.result and timeline.result.status == "undecided")
            self._find_place()
            self._wake()
        elif not (self._is_long_solve or self._patience.isActive()):
            self._patience.start()

    def _on_long_solve(self) -> None:
        self._is_long_solve = True
        self._wake()

    def _find_place(self) -> None:
        """Locate the posture on the self-motion, after it has changed other than by sliding."""
        posture = self._document.posture
        if self.motion is not None and posture != self._traced_from:
            place = self.motion.place_of(posture)
            if place is None:
                self.motion = self._traced_from = None
            else:
                self.place, self._traced_from = place, posture

    def _is_wanted(self) -> bool:
        return self.applies and (
            self.is_watched or (self._is_long_solve and self._timeline.running)
        )

    def _wake(self) -> None:
        if not self._is_wanted():
            self._abandon_step()
        elif not self._soon.isActive():
            self._soon.start(0)

    def _abandon_step(self) -> None:
        self._job.cancel()
        self._is_proving = False

    def _take_next_step(self) -> None:
        document = self._document
        is_waiting = self._timeline.running and not self._is_long_solve  # the verdict comes first
        if not (self._is_wanted() and self._job.is_idle) or is_waiting or document.is_held:
            return
        scene, posture = document.scene, document.posture
        target = max(min(self._target, len(scene.targets) - 1), 0)
        listing, progress, is_moving = self.listing, self.progress, self.is_moving
        is_finite = listing is not None and not listing.is_infinite
        if self._watchers and self._wants_motion():
            self._run(
                lambda run: _traced(scene, posture, target, run),
                lambda motion: self._on_motion(motion, posture),
            )
        elif is_moving:
            # Tracing a redundant arm's families is too slow to follow a drag.
            if progress is Progress.STALE and listing and (is_finite or listing.is_singular):
                self._list(is_hurried=True)
        elif progress in (Progress.STALE, Progress.FOLLOWED) or self._lacks_something():
            self._list(is_hurried=False)
        elif progress is Progress.LISTED and is_finite and self._watchers:
            if listing and self.usable and not self._timeline.running:
                self._is_proving = True
                self._run(
                    lambda run: proved_complete(scene, listing, run.cancelled), self._on_proof
                )

    def _list(self, *missed: Posture, is_hurried: bool) -> None:
        scene, posture, before = self._document.scene, self._document.posture, self.listing
        self._listed_from, how = posture, {"is_hurried": is_hurried, "windings": self.windings}
        self._run(
            lambda run: list_postures(scene, [posture, *missed], before, run.check, **how),
            lambda listing: self._on_listing(listing, is_hurried),
        )

    def _lacks_something(self) -> bool:
        lacks_windings = self.windings and bool(self.distinct) and not self._is_wound
        return lacks_windings or self._lacks_the_answer()

    def _lacks_the_answer(self) -> bool:
        """Whether a list made during a long solve has missed the posture that the solve found."""
        result = self._timeline.result
        is_solved = result is not None and result.status == "solved"
        return is_solved and not self.usable and self._listed_from != self._document.posture

    def _wants_motion(self) -> bool:
        """Whether to trace the self-motion. In a drag each step would make it stale."""
        document, result = self._document, self._timeline.result
        is_still = document.gesture is None or not document.gesture.text
        is_solved = result is not None and result.status == "solved"
        return is_still and is_solved and self._traced_from != document.posture

    def _run(self, work: Callable[[Run], Any], take: Callable[[Any], None]) -> None:
        """Start `work` in the background, and `take` its value unless it is cancelled."""
        self._asked_of = self._problem

        def finish(value: Any) -> None:
            self._is_proving = False
            take(value)
            self.changed.emit()
            self._wake()

        self._job.start(work, finish, self._on_failure)

    def _on_failure(self, error: Exception) -> None:
        self._is_proving = False
        # So that it is not tried again and again.
        self.progress, self._traced_from = Progress.UNPROVED, self._document.posture
        self.windings = False
        self._report(error)

    def _on_listing(self, listing: Listing, is_hurried: bool) -> None:
        usable, self.listing, self.pointed = len(self.usable), listing, None
        document = self._document
        self._shown_number = nearest_number(document.scene, listing, document.posture)
        is_settled = self.progress in (Progress.PROVED, Progress.UNPROVED) and usable
        if self._asked_of is self._problem and not is_settled:  # windings need no new proof
            self.progress = Progress.FOLLOWED if is_hurried else Progress.LISTED

    def _on_motion(self, motion: SelfMotion | None, through: Posture) -> None:
        if self._asked_of is self._problem:
            self._traced_from = through
            self.motion, self.place = motion, float(motion.origin) if motion else 0.0
            self._find_place()

    def _on_proof(self, proof: ProofOfList) -> None:
        if proof.missed and not self._has_relisted:  # the longer list then gets a proof of its own
            self._has_relisted = True
            self._list(*proof.missed, is_hurried=False)
            return
        self.proof_note = _MISSED if proof.missed else proof.note
        self.progress = (
            Progress.PROVED if proof.is_proved and not proof.missed else Progress.UNPROVED
        )
