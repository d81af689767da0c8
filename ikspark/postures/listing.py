"""Every posture of a pose that the local solver can find, barred ones included."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, product
from typing import cast

import numpy as np

from ikspark.local.roots import distinct_roots, null_space, separation
from ikspark.local.self_motion import STEP, trace
from ikspark.model.configuration import labels_of
from ikspark.model.items import Posture
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array
from ikspark.postures.bars import Bar, bar_of, barred_by
from ikspark.postures.self_motion import SelfMotion
from ikspark.relaxation.parts import Part, parts_of
from ikspark.relaxation.problem import Problem

DISTINCT = 0.3  # radians by which two postures of a continuum must differ to be listed apart
_SAMPLES_OF_A_CONTINUUM = 8
_SAME_DOUBLE_ROOT = 1e-2
_MOST_POSTURES = 1000  # the lists of independent limbs multiply


@dataclass(frozen=True, eq=False)
class ListedPosture:
    """A posture that meets the targets. It is tested and labelled only when that is asked for."""

    joints: Posture
    q: Array = field(repr=False)
    problem: Problem = field(repr=False)

    @cached_property
    def bar(self) -> Bar:
        return bar_of(self.problem, self.q)

    @property
    def barred_by(self) -> str:
        """The limit or the collision that rules it out, in words, or ""."""
        return self.bar.text

    @property
    def labels(self) -> tuple[str, ...]:
        scene = self.problem.scene
        return labels_of(scene, self.joints) if len(scene.targets) == 1 else ()


@dataclass(frozen=True, eq=False)
class PostureList:
    """A pose's postures. `freedom` is the dimension of their set.

    At 0 they are isolated, and each has an entry. At 1 they form curves, and each stretch that
    nothing bars has one: a family. Beyond that the entries are samples. `is_singular` says that the
    freedom is this pose's, not the robot's.
    """

    nearest_first: tuple[ListedPosture, ...]
    freedom: int
    is_singular: bool

    @property
    def entries(self) -> list[ListedPosture]:
        """All of them, nearest the scene's start first, and the barred ones last."""
        return sorted(self.nearest_first, key=lambda entry: bool(entry.barred_by))

    @property
    def valid(self) -> list[ListedPosture]:
        return [entry for entry in self.entries if not entry.barred_by]


def list_postures(
    scene: Scene, seeds: Sequence[Posture] = (), check: Callable[[], None] = lambda: None
) -> PostureList:
    """List the postures that random starts lead to. It proves nothing.

    `seeds` are postures known to meet the targets, or nearly. `check` may raise to stop it.
    """
    problem, rng = Problem(scene), np.random.default_rng(scene.solver.seed)
    mechanism, parts = problem.mechanism, parts_of(problem)
    known = [mechanism.vector(seed) for seed in seeds]
    choices, freedom, usual_freedom = [], 0, 0
    for part in parts:
        if not part.conditions:  # an idle limb that had to leave its rest
            choices.append(known[:1] or [problem.rest])
            continue
        roots = distinct_roots(part, rng, past_limits=True, seeds=known, check=check)
        found, dimension = _representatives(part, roots, bool(known), check)
        choices.append(found)
        freedom += dimension
        usual_freedom += _usual_freedom(part, rng) if dimension else 0
    entries = []
    for chosen in islice(product(*choices), _MOST_POSTURES):
        check()
        q = problem.rest.copy()
        for part, own in zip(parts, chosen, strict=True):
            q[part.free] = own[part.free]
        entries.append(ListedPosture(mechanism.posture(q), q, problem))
    entries.sort(key=lambda e: float(np.linalg.norm(e.q - problem.rest)))
    # A random posture leaves a linkage open, where it has fewer freedoms than it ever has closed.
    is_singular = freedom > usual_freedom and not scene.robot.closures
    return PostureList(tuple(entries), freedom, is_singular)


def _usual_freedom(part: Part, rng: np.random.Generator) -> int:
    return len(null_space(part, part.problem.mechanism.random_vector(rng)))


def _representatives(
    part: Part, roots: Array, is_seeded: bool, check: Callable[[], None]
) -> tuple[list[Array], int]:
    """Return a posture for each isolated root and each family, and the largest dimension met.

    A family stands by its middle, but a seed, which is the first root, stands for its own.
    """
    mechanism, chosen, dimension = part.problem.mechanism, list[Array](), 0
    covered = np.zeros(len(roots), bool)
    for index, q in enumerate(roots):
        if covered[index]:
            continue
        tangents = null_space(part, q)
        curve = trace(part, q, tangents[0], check) if len(tangents) else None
        if curve is None or len(curve.postures) == 1:
            chosen.append(q)
            if curve is not None:
                covered |= separation(mechanism, roots, q) < _SAME_DOUBLE_ROOT
        elif len(tangents) > 1:
            return samples_of(part, roots, _SAMPLES_OF_A_CONTINUUM, check), len(tangents)
        else:
            motion, dimension = SelfMotion(part, curve, check), 1
            on_it = separation(mechanism, roots[:, None], curve.postures).min(axis=1) < STEP
            seed = motion.origin if is_seeded and index == 0 else None
            samples = [seed if seed in arc else arc[len(arc) // 2] for arc in motion.arcs]
            chosen += [motion.vectors[cast(int, sample)] for sample in samples] or [q]
            covered |= on_it
    return chosen, dimension


def samples_of(part: Part, roots: Array, count: int, check: Callable[[], None]) -> list[Array]:
    """Choose up to so many valid roots that differ clearly; failing any, one that is barred."""
    chosen = roots[:0]
    for q in roots:
        check()
        is_new = (separation(part.problem.mechanism, chosen, q) > DISTINCT).all()
        if len(chosen) < count and is_new and not barred_by(part.problem, q):
            chosen = np.vstack([chosen, q])
    return list(chosen if len(chosen) else roots[:1])
