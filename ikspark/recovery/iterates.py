"""What a watcher sees of one iteration."""

from dataclasses import dataclass
from typing import Literal

from ikspark.geometry.approximate.polyhedra import Polyhedron
from ikspark.model.items import Posture, Sphere
from ikspark.model.transforms import Array

Phase = Literal["relaxation", "warm", "rank", "logdet", "adaptive", "restart", "branch", "local"]


@dataclass(frozen=True, eq=False)
class BlockState:
    """One lifted matrix. Eigenvalues descend; the first equals `trace` exactly at rank 1."""

    link: str
    kind: str
    trace: float
    matrix: Array
    eigenvalues: Array


@dataclass(frozen=True, eq=False)
class Iterate:
    """The robot after one conic solve (one for each independent part still at work).

    Attributes:
        index: Its place in the run, from 0.
        phase: The step that produced it: "relaxation" (Problem 2b), "warm" (aimed at a known
            posture), "rank" (Problem 3), "logdet", "adaptive" (Problem 4), "restart", "branch"
            (a case of branch and bound) or "local" (a step of the local solver).
        formulation: The lift in use, as in `Options.formulation`; empty for a local step.
        blocks: The lifted matrices, each with its `link`, `matrix`, `trace` and `eigenvalues`.
        link_poses: Each link's relaxed (4, 4) pose in the world. Before rank 1, its 3x3 part is
            no rotation.
        joints: The rigid posture that the matrices round to, in radians and metres.
        cost: The paper's f at the relaxed poses: the sum of |p - p*|^2 + |R - R*|^2.
        rank_gap: The sum over the blocks of trace minus largest eigenvalue; 0 at rank 1.
        variables, rows: The numbers of variables and of constraint rows in the conic program.
        c: The factor c of Problem 4, if this was such a step.
        delta: The assignment variables (spheres, regions), NaN where a pair has no variable. It
            is None without regions.
        regions: The free regions, which are the columns of `delta`.
        spheres: The spheres that the search steers, which are the rows of `delta`.
        added_points: How many of those, at the end, were put where the exact test found contact.
        new_points: How many of the added points are new since the iterate before.
    """

    index: int
    phase: Phase
    formulation: str
    blocks: tuple[BlockState, ...]
    link_poses: dict[str, Array]
    joints: Posture
    cost: float
    rank_gap: float
    variables: int = 0
    rows: int = 0
    c: float | None = None
    delta: Array | None = None
    regions: tuple[Polyhedron, ...] = ()
    spheres: tuple[Sphere, ...] = ()
    added_points: int = 0
    new_points: int = 0
