"""The option `postures`: further postures for a scene that has one."""

from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from typing import Literal

import numpy as np

from ikspark.checking.posture import check_posture
from ikspark.checking.quality import working_coordinates
from ikspark.checking.windings import MOST_WINDINGS, windings_of
from ikspark.conic.budget import Stopped
from ikspark.local.compilation import compiled_kernel
from ikspark.local.roots import SAME_ROOT, null_space, separation
from ikspark.messages import postures as tallies
from ikspark.model.items import Posture
from ikspark.model.mechanism import Mechanism, mechanism_of
from ikspark.model.options import Options
from ikspark.model.result import Result
from ikspark.model.scene import Scene
from ikspark.postures.completeness import Completeness, prove_complete
from ikspark.postures.listing import DISTINCT, PostureList, list_postures
from ikspark.relaxation.parts import parts_of
from ikspark.relaxation.problem import Problem
from ikspark.solver.job import Job
from ikspark.solver.results import solved_result
from ikspark.solver.solutions import other_solutions

_STAGE = "the local solver from random starts"
_TRIES_PER_POSTURE = 8
_USUAL_COUNT = 8  # of a six-joint arm's postures; for method sdp to look for
_SAME_POSTURE = {"auto": SAME_ROOT, "sdp": 1e-2}  # radians; sdp meets a target only to 1e-4


class _Found:
    """Checked postures, the result's own first. Those nearer than `apart` count as one."""

    def __init__(self, problem: Problem, job: Job, first: Posture) -> None:
        self.problem, self._tolerance, self.postures = problem, job.options.tolerance, [first]
        self.apart = _SAME_POSTURE[job.options.method]
        self.vectors = [problem.mechanism.vector(first)]

    def add(self, posture: Posture) -> None:
        mechanism = self.problem.mechanism
        q = mechanism.vector(posture)
        is_new = separation(mechanism, np.array(self.vectors), q).min() > self.apart
        if is_new and check_posture(self.problem.scene, posture).solves(self._tolerance):
            self.postures.append(posture)
            self.vectors.append(q)


def _wanted(options: Options) -> int | Literal["all"]:
    return "all" if options.windings and options.postures == 1 else options.postures


def solved_by_listing(scene: Scene, job: Job) -> Result | None:
    """Answer from the list alone, where all postures of a plain arm are wanted and any may lead.

    That saves the search for a first posture. None if it does not apply, or lists no valid one.
    """
    options = job.options
    takes_any = scene.start is None and options.prefer in ("auto", "quickest")
    is_plain = len(scene.targets) == 1 and not (scene.all_closures or scene.waypoint_count)
    is_quick = options.method == "auto" and not job.is_watched and compiled_kernel()
    if not (_wanted(options) == "all" and takes_any and is_plain and is_quick):
        return None
    mechanism = mechanism_of(scene.robot, scene.locked)
    if not scene.targets[0].is_full_pose or len(working_coordinates(scene, mechanism)) > 6:
        return None
    with suppress(Stopped):
        listed = list_postures(replace(scene, solver=options), check=job.budget.check)
        entries = iter(() if listed.freedom else listed.nearest_first)
        for entry in entries:
            if (check := check_posture(scene, entry.joints)).solves(options.tolerance):
                found = _Found(entry.problem, job, entry.joints)
                for other in entries:
                    found.add(other.joints)
                first = solved_result(scene, entry.joints, check, _STAGE, 0)
                return _with_list(scene, job, first, found, listed, 0)
    return None


def with_postures(scene: Scene, job: Job, first: Result) -> Result:
    """Add to a solved result the further postures that are found before the time runs out."""
    assert first.joints is not None
    wanted, problem = _wanted(job.options), Problem(scene, job.memory.contact_points)
    found, listed = _Found(problem, job, first.joints), None
    freedom = sum(len(null_space(p, found.vectors[0])) for p in parts_of(problem) if p.conditions)
    with suppress(Stopped):
        if job.options.method == "auto" and (wanted == "all" or not freedom):
            seeded = replace(scene, solver=job.options)
            listed = list_postures(seeded, [first.joints], job.budget.check)
            freedom = listed.freedom
            _take(found, listed, problem.mechanism)
        if listed is None or (freedom and wanted != "all"):
            found.apart = DISTINCT if freedom else found.apart
            _restart(problem, job, found, _USUAL_COUNT if wanted == "all" else wanted)
    return _with_list(scene, job, first, found, listed, freedom)


def _with_list(
    scene: Scene, job: Job, first: Result, found: _Found, listed: PostureList | None, freedom: int
) -> Result:
    """Put the found postures in the result, with their tally and if it can be had their proof."""
    wanted, problem = _wanted(job.options), found.problem
    completeness = Completeness(why_not="branch and bound is turned off")
    if wanted == "all" and not freedom and job.options.branching:
        completeness = prove_complete(problem, job.budget, found.postures, found.add)
    postures = tuple(found.postures if wanted == "all" else found.postures[:wanted])
    if wanted != "all":
        tally = tallies.so_many_of(len(postures), wanted)
    elif freedom:
        tally = tallies.infinitely_many(
            len(postures),
            is_singular=listed is not None and listed.is_singular,
            are_families=listed is not None and freedom == 1,
        )
    elif completeness.certificate is None:
        tally = tallies.unproved(len(postures), completeness.why_not)
    else:
        tally = tallies.complete(scene, len(postures), completeness.width)
    if job.options.windings:
        others = (islice(windings_of(scene, posture), 1, None) for posture in postures)
        everything = chain(postures, chain.from_iterable(others))
        postures = tuple(islice(everything, MOST_WINDINGS))
        tally += tallies.with_windings(len(postures), is_cut=next(everything, None) is not None)
    return replace(
        first,
        words=replace(first.words, tally=tally),
        postures=postures,
        complete=completeness.certificate is not None,
        certificate=completeness.certificate,
    )


def _take(found: _Found, listed: PostureList, mechanism: Mechanism) -> None:
    """Add the list's postures, but for the entry of the one that is known already.

    At a double root those two may differ by more than distinct postures do elsewhere.
    """
    entries = list(listed.nearest_first)
    distances = [separation(mechanism, entry.q, found.vectors[0]) for entry in entries]
    if entries and min(distances) < _SAME_POSTURE["sdp"]:
        del entries[int(np.argmin(distances))]
    for entry in entries:
        found.add(entry.joints)


def _restart(problem: Problem, job: Job, found: _Found, wanted: int) -> None:
    """Add postures from random starts until there are so many."""
    with job.uncounted(restarts=2) as aside:
        others = other_solutions(problem, aside, _TRIES_PER_POSTURE * wanted - 1)
        while len(found.postures) < wanted and (other := next(others, None)):
            found.add(other.posture)
