"""The ways to split a case, each with the cases that the checker will derive from it."""

from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from ikspark.checking import exact_checker
from ikspark.checking.statement import Statement, box_entry
from ikspark.model.items import Frame
from ikspark.model.linear_constraints import LinearConstraints
from ikspark.model.mechanism import Mechanism
from ikspark.model.scene import Scene
from ikspark.model.transforms import ORIGIN, Array, Vec3
from ikspark.proof.claim import Case, Claim, box_sides

FULL_TURN = float(exact_checker.FULL_TURN)


@dataclass(frozen=True)
class InnerBall:
    """A ball that certainly belongs to the robot; its radius may be zero."""

    link: str
    center: Vec3
    radius: float

    def on(self, mechanism: Mechanism) -> tuple[int, Array]:
        body, frame = mechanism.frames[self.link]
        return body, frame @ (*self.center, 1.0)


@dataclass(frozen=True)
class InnerBox:
    """A box that, grown by `margin`, lies in an obstacle (by number) or a fixed link (by name)."""

    owner: int | str
    frame: Frame
    size: Vec3
    margin: float


class Solids:
    """Collects what the splits of a tree speak of, for its statement."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._balls: dict[InnerBall, int] = {}
        self._boxes: dict[InnerBox, list[int]] = {}
        self.pairs: list[list[int]] = []
        self.confined: list[int] = []

    def ball(self, ball: InnerBall) -> int:
        return self._balls.setdefault(ball, len(self._balls))

    def box(self, box: InnerBox, ball: int) -> int:
        _note(self._boxes.setdefault(box, []), ball)
        return list(self._boxes).index(box)

    def entries(self) -> Statement:
        balls = [
            {"link": b.link, "center": list(b.center), "radius": b.radius} for b in self._balls
        ]
        boxes = [
            {
                "obstacle" if isinstance(box.owner, int) else "link": box.owner,
                "center": list(box.frame.position),
                "quat_xyzw": list(box.frame.quat_xyzw),
                "size": list(box.size),
                "margin": box.margin,
                "balls": kept_out,
            }
            for box, kept_out in self._boxes.items()
        ]
        regions = [box_entry(region) for region in self._scene.regions if self.confined]
        return {
            "balls": balls,
            "boxes": boxes,
            "pairs": self.pairs,
            "regions": regions,
            "confined": self.confined,
        }


def _note(entries: list[Any], entry: Any) -> None:
    if entry not in entries:
        entries.append(entry)


class Split(Protocol):
    def cases(self, claim: Claim, case: Case) -> list[Case]: ...

    def entry(self, solids: Solids) -> dict[str, Any]: ...


@dataclass(frozen=True)
class AtValue:
    """A joint is below or above a value."""

    variable: str
    at: float

    def cases(self, claim: Claim, case: Case) -> list[Case]:
        k = claim.mechanism.drivers[self.variable]
        return [case.within(k, case.lower[k], self.at), case.within(k, self.at, case.upper[k])]

    def entry(self, solids: Solids) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class AtValues:
    """A joint is below the first of some rising values, between two of them, or above the last.

    With `turn`, its range is first replaced by the whole turn from there, as in `OneTurn`.
    """

    variable: str
    at: tuple[float, ...]
    turn: float | None = None

    def cases(self, claim: Claim, case: Case) -> list[Case]:
        k = claim.mechanism.drivers[self.variable]
        if self.turn is not None:
            (case,) = OneTurn(self.variable, self.turn).cases(claim, case)
        return [
            case.within(k, *ends) for ends in pairwise([case.lower[k], *self.at, case.upper[k]])
        ]

    def entry(self, solids: Solids) -> dict[str, Any]:
        turn = {} if self.turn is None else {"turn": self.turn}
        return {"variable": self.variable, **turn, "at": list(self.at)}


@dataclass(frozen=True)
class OneTurn:
    """Whole turns of a joint change nothing, so one turn from `turn` on stands for them all."""

    variable: str
    turn: float

    def cases(self, claim: Claim, case: Case) -> list[Case]:
        k = claim.mechanism.drivers[self.variable]
        return [case.within(k, self.turn, round(self.turn + FULL_TURN, 9))]

    def entry(self, solids: Solids) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class InRegion:
    """A sphere is in one of the drawn regions."""

    ball: InnerBall

    def cases(self, claim: Claim, case: Case) -> list[Case]:
        (body, point), inset = self.ball.on(claim.mechanism), self.ball.radius - claim.slack
        sides = (box_sides(box.pose, np.array(box.size) / 2) for box in claim.scene.regions)
        return [
            case.behind(LinearConstraints.heights(body, point, -n, inset - d)) for n, d in sides
        ]

    def entry(self, solids: Solids) -> dict[str, Any]:
        _note(solids.confined, ball := solids.ball(self.ball))
        return {"ball": ball}


@dataclass(frozen=True)
class BesideBox:
    """A ball's centre is beyond one of the six sides of a box, grown by `grow` along its axes.

    With another ball for the box, the centres' difference is beyond a box about zero.
    """

    ball: InnerBall
    other: InnerBox | InnerBall
    grow: Vec3

    def cases(self, claim: Claim, case: Case) -> list[Case]:
        """Return a case for each side, thinnest axis first. Each excludes those before it."""
        (body, point), other = self.ball.on(claim.mechanism), self.other
        pose, size = (
            (other.frame.pose, other.size) if isinstance(other, InnerBox) else (np.eye(4), ORIGIN)
        )
        normals, offsets = box_sides(pose, np.array(size) / 2 + self.grow - claim.slack)
        order, cases = np.repeat(size, 2).argsort(kind="stable"), []
        for side in range(6):
            earlier = side - side % 2
            rows, signs = order[[*range(earlier), side]], np.append(-np.ones(earlier), 1.0)
            half_spaces = LinearConstraints.heights(
                body, point, normals[rows] * signs[:, None], offsets[rows] * signs
            )
            if isinstance(other, InnerBall):
                half_spaces.bodies[:, 1], half_spaces.vectors[:, 1] = other.on(claim.mechanism)
            cases.append(case.behind(half_spaces))
        return cases

    def entry(self, solids: Solids) -> dict[str, Any]:
        ball = solids.ball(self.ball)
        if isinstance(self.other, InnerBox):
            return {"ball": ball, "box": solids.box(self.other, ball), "grow": list(self.grow)}
        _note(solids.pairs, pair := [ball, solids.ball(self.other)])
        return {"ball": ball, "other": pair[1], "grow": list(self.grow)}
