"""Checks an IKSPARK certificate of version 2, 3 or 4:  python3 -I -S checker.py ANSWER.json

It exits with 0 if no posture meets the `statement`, apart from the answer's listed postures, and
else with 1. IKSPARK's docs/proofs.md gives the format and the argument. Numbers are read exactly.
What derives from a root, a sine or a cosine keeps at least 30 decimals, and ALLOWANCE covers the
rest; any other rounding is an error.
"""

import json
import sys
from decimal import ROUND_UP, Context, Decimal, Inexact, InvalidOperation, localcontext
from functools import cache, lru_cache
from itertools import combinations, pairwise
from typing import Any, NamedTuple

Vector = list[Decimal]
Matrix = list[Vector]
Pose = tuple[Matrix, Vector]
Carried = tuple[str | None, Vector, int]  # on a body (None stands still): a point 1, a direction 0
HalfSpace = tuple[Vector, Carried, Carried, Decimal]  # n . (p - q) >= d; its key is `walls`

EXACT, ROUNDED = Context(prec=20000, traps=[Inexact, InvalidOperation]), Context(prec=76)
ZERO, ONE, GRID, ALLOWANCE = Decimal(0), Decimal(1), Decimal("1e-40"), Decimal("1e-12")
FULL_TURN, ARC_PADDING, MOST_HALVINGS = Decimal("6.2832"), Decimal("1e-11"), 15
TAU = Decimal("6.2831853071795864769252867665590057683943")
LARGEST, MOST_NEWTON_STEPS, LONGEST_ARC = 10**7, 30, 3
WIDEST, V3_PADDING = Decimal("0.1"), Decimal("0.001")  # how far a box may reach from its posture
ORIGIN, IDENTITY = [ZERO] * 3, [[Decimal(i == j) for j in range(3)] for i in range(3)]
CLOSURE_AXES = {"rigid": IDENTITY, "hinge": IDENTITY[2:], "ball": []}  # those that coincide
STILL: Carried = None, ORIGIN, 1
HALF, FIXED, FACES = Decimal("0.5"), {"type": "fixed"}, ("+x", "-x", "+y", "-y", "+z", "-z")
LENGTHS = "slack", "angle_slack", "tolerance", "radius", "margin", "size"  # none may be negative
SCALE, MARGINS = Decimal("1e24"), (4, 0, 0, 0, 4, 0, 0, 4, 0, 4)  # 4 I, as an upper triangle
MINORS = {n: [(i, j) for i in range(1, n) for j in range(i, n)] for n in (4, 3, 2)}


class Refused(Exception):
    """The certificate does not prove its statement."""


class Body(NamedTuple):
    kind: str
    parent: str | None
    origin: Pose  # of its joint, in the parent's frame
    axis: Vector
    variable: str
    ratio: Decimal  # the joint's value is ratio * variable
    known: Matrix | None  # the parent's rotation, if no joint can change it


def require(holds: object, why: str) -> None:
    if not holds:
        raise Refused(why)


def number(value: Any) -> Decimal:
    require(type(value) in (int, float, Decimal) and abs(value) <= LARGEST, "a number is unusable")
    return Decimal(str(value))


def numbers(values: Any, count: int) -> Vector:
    return [number(value) for value, _ in zip(values, range(count), strict=True)]


def require_well_formed(value: Any, is_length: bool = False) -> None:
    """Check every figure of a statement, even one that the argument does not use."""
    if isinstance(value, dict | list | tuple):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if key not in ("limits", "except"):  # their keys are the user's names
                require_well_formed(item, is_length or key in LENGTHS)
    elif not isinstance(value, str | None):
        require(number(value) >= 0 or not is_length, "a length is negative")


def rounded(vector: Vector, divisor: Decimal = ONE) -> Vector:
    return [ROUNDED.divide(x, divisor).quantize(GRID, context=ROUNDED).normalize() for x in vector]


def dot(a: Vector, b: Vector | tuple[Decimal, ...]) -> Decimal:
    return sum(map(Decimal.__mul__, a, b), ZERO)


def plus(a: Vector, b: Vector, factor: Decimal | int = 1) -> Vector:
    return [x + factor * y for x, y in zip(a, b, strict=True)]


def unit(vector: Vector) -> Vector:
    require(dot(vector, vector) > Decimal("0.01"), "an axis or a quaternion is nearly zero")
    return rounded(vector, norm(vector))


def product(a: Matrix, b: Matrix) -> Matrix:
    return [[dot(row, column) for column in zip(*b, strict=True)] for row in a]


def add_outer(matrix: Matrix, a: Vector, b: Vector) -> Matrix:
    return [plus(row, b, x) for row, x in zip(matrix, a, strict=True)]


def cross(a: Vector, b: Vector) -> Vector:
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]


def norm(a: Vector) -> Decimal:
    return ROUNDED.sqrt(dot(a, a))


def times(matrix: Matrix, vector: Vector) -> Vector:
    return [dot(row, vector) for row in matrix]


def skew(a: Vector) -> Matrix:
    return [[ZERO, -a[2], a[1]], [a[2], ZERO, -a[0]], [-a[1], a[0], ZERO]]


@lru_cache(maxsize=4096)
def rotation(*quat_xyzw: Decimal) -> Matrix:
    *v, w = unit(list(quat_xyzw))
    rows = zip(IDENTITY, skew(v), product(skew(v), skew(v)), strict=True)
    return [rounded(plus(plus(i, s, 2 * w), square, 2)) for i, s, square in rows]


def half_angle(angle: Decimal) -> Vector:
    """Return the cosine and sine of half the angle, as (1 + i x / 2^n) ^ (2^n), good to 1e-30."""
    with localcontext(ROUNDED):
        c, s = ONE, angle / 2 ** ((steps := 56 if abs(angle) < 20 else 120) + 1)
        for _ in range(steps):
            c, s = c * c - s * s, 2 * c * s
    return unit([c, s])


def pose_of(item: dict[str, Any], key: str = "position") -> Pose:
    return rotation(*numbers(item.get("quat_xyzw") or (0, 0, 0, 1), 4)), numbers(item[key], 3)


def compose(a: Pose, b: Pose) -> Pose:
    return [rounded(row) for row in product(a[0], b[0])], rounded(plus(a[1], times(a[0], b[1])))


def inverse(pose: Pose) -> Pose:
    back = [list(column) for column in zip(*pose[0], strict=True)]
    return back, [-x for x in times(back, pose[1])]


def motion(kind: str, axis: Vector, value: Decimal) -> Pose:
    """Return the pose by which a revolute or prismatic joint moves its child."""
    if kind == "slider":
        return IDENTITY, plus(ORIGIN, axis, value)
    cosine, sine = half_angle(value)
    return rotation(*plus(ORIGIN, axis, sine), cosine), ORIGIN


def joints_from(frame: str, joints: list[dict[str, Any]]) -> list[tuple[Any, ...]]:
    """List (joint, parent, child, origin, direction), walking back those up to `frame`."""
    steps, ahead = list[tuple[Any, ...]](), list(joints)
    for joint in reversed(joints):
        if joint["child"] == frame:
            between, frame = (joint["name"],), joint["parent"]
            steps.append((joint, joint["child"], between, (IDENTITY, ORIGIN), -1))
            steps.append((FIXED, between, frame, inverse(pose_of(joint)), 1))
            ahead.remove(joint)
    return steps + [(joint, joint["parent"], joint["child"], pose_of(joint), 1) for joint in ahead]


class Statement:
    """A statement as read. Each equality is an allowance, and pairs of vectors to compare."""

    def __init__(self, data: dict[str, Any], frame: str | None = None) -> None:
        self.data, self.slack = data, number(data["slack"])
        self.angle_slack = number(data.get("angle_slack", self.slack))
        self.bodies: dict[str, Body] = {}
        self.frames: dict[Any, Any] = {frame or data["root"]: (None, (IDENTITY, ORIGIN))}
        for step in joints_from(frame or data["root"], data["joints"]):
            self._add_joint(*step)
        self.ranges: Any = {body.variable: (None, None) for body in self.bodies.values()}
        for name, ends in data["limits"].items():
            self.ranges[name] = low, high = tuple(None if x is None else number(x) for x in ends)
            require(low is None or high is None or low <= high, f"'{name}' has no range")
        self.equalities: dict[str, tuple[Decimal, list[Any]]] = {}
        for k, goal in enumerate(data["targets"]):
            axes = [unit(numbers(goal["axis"], 3))] if goal.get("axis") else IDENTITY
            axes = axes if goal.get("quat_xyzw") else []
            self._equate(f"targets[{k}]", dict(goal, to_link=data["root"], to_offset=goal), axes)
        for k, loop in enumerate(data.get("closures", ())):
            self._equate(f"closures[{k}]", loop, CLOSURE_AXES[loop["kind"]])
        self.walls = [wall for touch in data.get("contacts", ()) for wall in self._on_face(touch)]

    def _add_joint(self, joint: Any, parent: Any, child: Any, origin: Any, direction: int) -> None:
        require(child not in self.frames, f"the link {child!r} has two parents")
        (owner, pose), kind = self.frames[parent], joint["type"]
        pose = compose(pose, origin)
        if kind == "fixed":
            self.frames[child] = owner, pose
            return
        require(kind in ("hinge", "slider", "ball"), f"{kind!r} is no type of joint")
        require(type(joint["name"]) is str and joint["name"] not in self.bodies, "a name is reused")
        mimic = joint.get("mimic") or {"joint": joint["name"], "multiplier": 1, "offset": 0}
        ratio, offset = (direction * number(mimic[key]) for key in ("multiplier", "offset"))
        axis = unit(numbers((1, 0, 0) if kind == "ball" else joint["axis"], 3))
        if offset and kind != "ball":
            pose = compose(pose, motion(kind, axis, offset))
        above, known = self.bodies.get(owner), IDENTITY if owner is None else None
        if above and above.kind == "slider" and above.known:
            known = compose((above.known, ORIGIN), above.origin)[0]
        axis = axis if ratio > 0 else [-x for x in axis]
        body = Body(kind, owner, pose, axis, mimic["joint"], abs(ratio), known)
        self.bodies[joint["name"]], self.frames[child] = body, (joint["name"], (IDENTITY, ORIGIN))

    def chain(self, name: str | None) -> list[tuple[str, Body]]:
        """Return the joints that carry a body, from the root outwards."""
        chain = []
        while name is not None:
            chain.append((name, self.bodies[name]))
            name = self.bodies[name].parent
        return chain[::-1]

    def turns(self, variable: str) -> bool:
        """Whether a whole turn of the variable moves nothing."""
        driven = [body for body in self.bodies.values() if body.variable == variable]
        return all(body.kind == "hinge" and body.ratio % 1 == 0 for body in driven)

    def point(self, link: str, position: Any) -> Carried:
        body, pose = self.frames[link]
        return body, compose(pose, (IDENTITY, numbers(position, 3)))[1], 1

    def _equate(self, name: str, item: dict[str, Any], axes: Matrix) -> None:
        sides, given = [], item.get("tolerance") or {}
        for link, offset in (("link", "offset"), ("to_link", "to_offset")):
            body, pose = self.frames[item[link]]
            turn, shift = compose(pose, pose_of(item.get(offset, {"position": ORIGIN})))
            sides.append([(body, shift, 1), *((body, times(turn, a), 0) for a in axes)])
        metres, angle = (number(given.get(key) or 0) for key in ("position", "rotation"))
        angle += self.angle_slack
        chord = 2 * half_angle(angle)[1] if angle < 3 else 2 * ONE
        chord *= Decimal("1.41422") if len(axes) == 3 else 1  # |R - R*|_F is sqrt 2 chords
        origins, *directions = zip(*sides, strict=True)
        self.equalities[f"{name}.position"] = metres + self.slack, [origins]
        self.equalities[f"{name}.orientation"] = chord, directions

    def _sides(self, box: Any, p: Carried, up: Vector, q: Carried = STILL) -> list[HalfSpace]:
        """Return the half-spaces where p - q is beyond each of the box's FACES, by `up`."""
        (turn, centre), heights = pose_of(box, "center"), plus(up, numbers(box["size"], 3), HALF)
        normals = [[sign * row[k] for row in turn] for k in range(3) for sign in (1, -1)]
        return [(n, p, q, dot(n, centre) + heights[k // 2]) for k, n in enumerate(normals)]

    def _on_face(self, touch: dict[str, Any]) -> list[HalfSpace]:
        p, face = self.point(touch["link"], touch["point"]), FACES.index(touch["face"])
        walls = [opposite(side) for side in self._sides(touch["box"], p, [self.slack] * 3)]
        top, bottom = ([number(touch["standoff"]) + s] * 3 for s in (self.slack, -self.slack))
        walls[face] = opposite(self._sides(touch["box"], p, top)[face])
        walls[face ^ 1] = self._sides(touch["box"], p, bottom)[face]
        return walls

    def scalar_equalities(self, name: str) -> tuple[Decimal, list[HalfSpace]]:
        """Return an equality's allowance, and each number of its residual as n . (p - q) - d."""
        for k, touch in enumerate(self.data.get("contacts", ())):
            if name == f"contacts[{k}].plane":
                n, p, q, d = self._on_face(touch)[FACES.index(touch["face"]) ^ 1]
                return self.slack, [(n, p, q, d + self.slack)]
        allowance, pairs = self.equalities[name]
        return allowance, [(n, p, q, ZERO) for p, q in pairs for n in IDENTITY]

    def _ball(self, index: int) -> tuple[Carried, Decimal]:
        ball = dict(enumerate(self.data["balls"]))[index]
        return self.point(ball["link"], ball["center"]), number(ball["radius"])

    def cases(self, split: Any, ranges: Any) -> list[tuple[Any, list[HalfSpace]]]:
        """Return a split's cases, as ranges and further half-spaces. They cover every posture."""
        if "turn" in split:
            require(self.turns(split["variable"]), "turns matter")
            start = number(split["turn"])
            ranges = ranges | {split["variable"]: (start, start + FULL_TURN)}
        if "variable" in split:
            (low, high), at = ranges[split["variable"]], split.get("at", [])
            parts = list(pairwise([low, *map(number, at if type(at) is list else [at]), high]))
            require(all(None in ends or ends[0] < ends[1] for ends in parts), "a split is outside")
            return [(ranges | {split["variable"]: ends}, []) for ends in parts]
        centre, radius = self._ball(split["ball"])
        if split.keys() == {"ball"}:
            require(split["ball"] in self.data["confined"], "no region confines the ball")
            room = (self._sides(r, centre, [self.slack - radius] * 3) for r in self.data["regions"])
            return [(ranges, list(map(opposite, sides))) for sides in room]
        if "box" in split:
            box = dict(enumerate(self.data["boxes"]))[split["box"]]
            require(split["ball"] in box["balls"], "the ball may enter the box")
            other, more = STILL, number(box.get("margin", 0))
        else:
            require([split["ball"], split["other"]] in self.data["pairs"], "the balls may overlap")
            box, (other, more) = {"center": ORIGIN, "size": ORIGIN}, self._ball(split["other"])
        grow = numbers(split["grow"], 3)
        require(min(grow) >= 0 and dot(grow, grow) <= (radius + more) ** 2, "a box grows too far")
        walls = self._sides(box, centre, [g - self.slack for g in grow], other)
        walls = [walls[k] for k in sorted(range(6), key=lambda side: box["size"][side // 2])]
        return [(ranges, [*map(opposite, walls[: k - k % 2]), walls[k]]) for k in range(6)]

    def bound(self, leaf: Any, ranges: Any, walls: list[HalfSpace]) -> Decimal:
        """Check a leaf, and return the least L, which must be more than a posture allows."""
        pulls, least, allowed = list[Any](), -ALLOWANCE, ZERO
        for name, listed in leaf["weights"].items():
            allowance, pairs = self.equalities[name]
            weights = numbers(listed, 3 * len(pairs))
            allowed += allowance * norm(weights)
            pulls += [(weights[3 * k : 3 * k + 3], *pair) for k, pair in enumerate(pairs)]
        for y, (n, p, q, offset) in zip(numbers(leaf["walls"], len(walls)), walls, strict=True):
            require(y >= 0, "a half-space's weight is negative")
            pulls += [(plus(ORIGIN, n, y), q, p)] if y else []
            least += y * offset
        h = {name: [ORIGIN] * 3 for name in (None, *self.bodies)}
        force, gears = dict.fromkeys(h, ORIGIN), dict[Any, Vector]()
        for weight, p, q in pulls:
            for (name, vector, is_point), pull in ((p, weight), (q, [-x for x in weight])):
                h[name] = add_outer(h[name], pull, vector)
                force[name] = plus(force[name], pull, is_point)
        for name, body in reversed(self.bodies.items()):
            if (entry := leaf["joints"].get(name)) is None:
                require(not any(map(any, [*h[name], force[name]])), f"'{name}' has no entry")
                continue
            flat, mu = numbers(entry.get("lambda", [0] * 9), 9), number(entry["mu"])
            lam, gear = [flat[:3], flat[3:6], flat[6:]], numbers(entry.get("gear", (0, 0)), 2)
            require(not any(flat) or not (body.known or body.kind == "ball"), "Lambda must be 0")
            holds = joint_holds(body, ranges[body.variable], h[name], force[name], (lam, mu, gear))
            require(holds, f"the inequality of the joint '{name}' fails")
            group = body.variable, body.kind, body.ratio if body.kind == "hinge" else 0
            gears[group] = plus(gears.get(group, [ZERO, ZERO]), gear)
            passed = add_outer(lam, force[name], body.origin[1])
            h[body.parent] = [plus(a, b) for a, b in zip(h[body.parent], passed, strict=True)]
            force[body.parent], least = plus(force[body.parent], force[name]), least + mu
        require(not any(map(any, gears.values())), "the weights of geared joints do not cancel")
        least += h[None][0][0] + h[None][1][1] + h[None][2][2]
        require(least > allowed, "a leaf proves nothing")
        return least


def opposite(wall: HalfSpace) -> HalfSpace:
    return wall[0], wall[2], wall[1], -wall[3]


def form(m: Matrix, shift: Decimal) -> Vector:
    """Return the upper triangle of K(M) + shift I, where <M, R(q)> = q' K(M) q, q = w x y z."""
    (a, b, c), (d, e, f), (g, h, i) = m
    top = [shift + a + e + i, h - f, c - g, d - b]
    return [*top, shift + a - e - i, b + d, c + g, shift - a + e - i, f + h, shift - a - e + i]


def is_positive(entries: Vector) -> bool:
    """Whether a 1x1 or 4x4 matrix is positive definite, even less the 4e-24 I that covers int()."""
    m = [int(x * SCALE) - margin for x, margin in zip(entries, MARGINS, strict=False)]
    for size in (4, 3, 2) if len(m) > 1 else ():  # elimination without division
        if m[0] <= 0:
            return False
        m = [m[0] * x - m[i] * m[j] for x, (i, j) in zip(m[size:], MINORS[size], strict=True)]
    return m[0] > 0


def joint_holds(body: Body, ends: Any, h: Matrix, f: Vector, entry: Any) -> bool:
    """Whether always <H, R_child> + f . slide + the gear's term > <Lambda, R_parent> + mu."""
    (low, high), a, (lam, mu, gear) = ends, body.axis, entry
    if body.kind == "ball":
        return not any(gear) and is_positive(form(h, -mu))
    if body.kind == "hinge" and sum(abs(x) for row in (*h, *lam, gear) for x in row) < -mu:
        return True  # no entry of a rotation is over 1
    carried = product(body.known or lam, body.origin[0])

    def term(h_part: Matrix, turned: Matrix, shift: Decimal) -> Vector:
        if body.known:  # then the inequality is one of numbers, not of matrices
            return [sum(map(dot, h_part, turned), shift)]
        return form([plus(x, y, -1) for x, y in zip(h_part, turned, strict=True)], shift)

    if body.kind == "slider":
        require(None not in ends and not gear[1], "a prismatic joint is unbounded")
        slid = ((add_outer(h, f, plus(ORIGIN, a, v * body.ratio)), v) for v in ends)
        return all(is_positive(term(m, carried, gear[0] * v - mu)) for m, v in slid)
    along = add_outer([ORIGIN] * 3, [dot(row, a) for row in carried], a)
    across = [plus(x, y, -1) for x, y in zip(carried, along, strict=True)]
    fixed, varying = term(h, along, -mu), h if body.known else [ORIGIN] * 3
    cosine, sine = term(varying, across, gear[0]), term(varying, product(carried, skew(a)), gear[1])

    def corner(p: Vector, q: Vector) -> Vector:
        """Return the matrix where the tangents at two half-angles meet, times a number > 0."""
        w, c, s = dot(p, q), p[0] * q[0] - p[1] * q[1], p[0] * q[1] + p[1] * q[0]
        return [w * x + c * y + s * z for x, y, z in zip(fixed, cosine, sine, strict=True)]

    knots = [(p, corner(p, p)) for p in arc(low, high, body.ratio)]
    pieces = [(first, corner(p, q), last, 0) for (p, first), (q, last) in pairwise(knots)]
    while pieces:
        first, middle, last, halvings = pieces.pop()
        if not is_positive(middle):
            left, right = (plus(middle, plus(end, middle, -1), HALF) for end in (first, last))
            between = plus(left, plus(right, left, -1), HALF)
            if halvings == MOST_HALVINGS or not is_positive(between):
                return False
            pieces += [(first, left, between, halvings + 1), (between, right, last, halvings + 1)]
    return all(is_positive(matrix) for _, matrix in knots)


@lru_cache(maxsize=4096)
def arc(low: Decimal | None, high: Decimal | None, ratio: Decimal) -> Matrix:
    """Return half-angles, as (cos, sin), that cut a revolute joint's padded range into four."""
    if low is None or high is None or (high - low) * ratio >= FULL_TURN:
        return [numbers(point, 2) for point in ((0, -1), (1, -1), (1, 0), (1, 1), (0, 1))]
    step = ((high - low) * ratio * HALF + ARC_PADDING) * HALF
    return [half_angle(low * ratio - ARC_PADDING + k * step) for k in range(5)]


class AxisPair:
    """Two revolute joints on the way to a full-pose target, which closes the chain into a loop.

    Five numbers fix how their axes lie to each other, and each can be computed along either side
    of the loop. `sides` holds each side's joints, and each number's values at all their samples.
    """

    def __init__(self, world: Statement, target: int, first: str, second: str) -> None:
        metres, (origins,) = world.equalities[f"targets[{target}].position"]
        chord, axes = world.equalities[f"targets[{target}].orientation"]
        tool, goal = (
            ([[pair[side][1][k] for pair in axes] for k in range(3)], origins[side][1])
            for side in (0, 1)
        )
        names, chain = map(list, zip(*world.chain(origins[0][0]), strict=True))
        i, j = names.index(first), names.index(second)
        require(len(axes) == 3 and i < j <= i + 4 and len(chain) <= j - i + 4, "no such axes")
        require(all(body.kind == "hinge" for body in chain), "a joint of the loop is not revolute")
        apart = sum(norm(body.origin[1]) for body in chain[i + 1 : j + 1])
        moved = metres + chord * sum((norm(b.origin[1]) for b in chain[j + 1 :]), norm(tool[1]))
        self.allowances = [chord, (2 * apart + moved) * moved, moved, *[moved + apart * chord] * 2]
        chain[0] = chain[0]._replace(origin=compose(compose(tool, inverse(goal)), chain[0].origin))
        self.sides: list[tuple[list[Body], Matrix]] = []
        for start, *between, end in (chain[i : j + 1], chain[j:] + chain[: i + 1]):
            poses = [(IDENTITY, ORIGIN)]
            for body in between:  # sampled at no turn, a quarter turn and a half turn
                turns = (motion("hinge", body.axis, TAU * k / 4) for k in range(3))
                steps = [compose(body.origin, turn) for turn in turns]
                poses = [compose(pose, step) for pose in poses for step in steps]
            samples = []
            for turn, p in (compose(pose, end.origin) for pose in poses):
                u, v = start.axis, times(turn, end.axis)
                if self.sides:  # this side runs from the second axis to the first
                    u, v, p = v, u, [-x for x in p]
                samples.append([dot(u, v), dot(p, p), dot(p, u), dot(p, v), dot(p, cross(u, v))])
            self.sides.append((between, [rounded(sample) for sample in samples]))

    def require_apart(self, weights: Vector, ranges: Any) -> None:
        """Require the weighted sum to be greater along the first side than along the second."""
        values = []
        for between, samples in self.sides:
            sums = times(samples, weights)
            for body in between:  # from its three samples to the three corners round its arc
                third, corners = len(sums) // 3, triangle(*ranges[body.variable], body.ratio)
                rows = zip(sums[:third], sums[third : 2 * third], sums[2 * third :], strict=True)
                sums = [a * x + b * y + c * z for x, y, z in rows for a, b, c in corners]
            values.append(sums)
        allowed = dot(list(map(abs, weights)), self.allowances) + ALLOWANCE
        require(min(values[0]) - max(values[1]) > allowed, "a pair of axes proves nothing")


@lru_cache(maxsize=4096)
def on_circle(angle: Decimal) -> Vector:
    return half_angle(2 * angle)


@lru_cache(maxsize=4096)
def triangle(low: Decimal, high: Decimal, ratio: Decimal) -> Matrix:
    """Return a triangle round an arc, each corner as weights on (1, 0), (0, 1) and (-1, 0)."""
    require((high - low) * ratio <= LONGEST_ARC, "an arc is too long")
    p, q = on_circle(low * ratio), on_circle(high * ratio)
    corners = p, rounded(plus(p, q), 1 + dot(p, q)), q
    return [[(1 + c - s) * HALF, s, (1 - c - s) * HALF] for c, s in corners]


class Root:
    """An interval Newton test round `centre`, in the coordinates y of centre + basis y.

    With g the weighted residuals, it bounds the terms of g(y) - y: `constant` with the allowances,
    `linear`, `quadratic`, and the third-order remainder of each carried vector in `cubic`.
    """

    def __init__(self, world: Statement, entry: Any) -> None:
        self.world, self.names = world, list(entry["variables"])
        n = len(self.names)
        require(len(set(self.names)) == n, "a root names a variable twice")
        self.centre, self.radii = numbers(entry["centre"], n), numbers(entry["radii"], n)
        self.basis, back = ([numbers(row, n) for row in entry[key]] for key in ("basis", "inverse"))
        identity = [[Decimal(a == b) for b in range(n)] for a in range(n)]
        require(product(self.basis, back) == identity, "a basis is not inverted")
        self.spread, self.gather = ([list(map(abs, row)) for row in m] for m in (self.basis, back))
        require(max(map(max, self.spread + self.gather)) <= 1, "a basis has an entry over 1")
        reaches = zip(self.names, self.centre, times(self.spread, self.radii), strict=True)
        self.box = {name: (value - reach, value + reach) for name, value, reach in reaches}
        with localcontext(ROUNDED):
            self._expand(entry["weights"], identity)

    def _expand(self, weights: Any, identity: Matrix) -> None:
        n, forces = len(identity), dict[Any, Matrix]()
        values, allowed = [ZERO] * n, [ALLOWANCE] * n
        for name, listed in weights.items():
            allowance, scalars = self.world.scalar_equalities(name)
            rows = [numbers(row, len(scalars)) for row in listed]
            allowed = plus(allowed, [norm(row) for row in rows], allowance)
            for column, (normal, p, q, d) in zip(zip(*rows, strict=True), scalars, strict=True):
                values = plus(values, list(column), -d)
                for (body, vector, is_point), sign in ((p, 1), (q, -1)):
                    key, pull = (body, tuple(vector), is_point), plus(ORIGIN, normal, sign)
                    forces[key] = add_outer(forces.get(key, [ORIGIN] * n), list(column), pull)
        self.poses: dict[str | None, Pose] = {None: (IDENTITY, ORIGIN)}
        linear, half = [[-x for x in row] for row in identity], dict[tuple[int, int], Vector]()
        self.cubic: list[Any] = []
        for (body, vector, is_point), force in forces.items():
            value, first, second, sizes = self._derivatives(body, list(vector), is_point)
            values = plus(values, times(force, value))
            linear = [plus(row, times(first, f)) for row, f in zip(linear, force, strict=True)]
            for pair, term in second.items():
                half[pair] = plus(half.get(pair, [ZERO] * n), times(force, term))
            self.cubic += [([norm(f) for f in force], *sizes)] if body else []
        self.constant = plus(allowed, list(map(abs, values)))
        self.linear = [list(map(abs, row)) for row in linear]
        self.pairs = list(half)
        self.quadratic = [[abs(term[i]) for term in half.values()] for i in range(n)]

    def _derivatives(self, owner: str | None, vector: Vector, is_point: int) -> Any:
        """Return a carried vector at the centre, its Taylor terms, and what bounds the rest."""
        n, chain = len(self.names), self.world.chain(owner)
        for name, body in chain:
            require(body.kind != "ball", "a root has a spherical joint")
            if name not in self.poses:
                value = body.ratio * self.centre[self.names.index(body.variable)]
                step = compose(body.origin, motion(body.kind, body.axis, value))
                self.poses[name] = compose(self.poses[body.parent], step)
        turn, shift = self.poses[owner]
        outer = p = plus(times(turn, vector), shift, is_point)
        first, second = [ORIGIN] * n, dict[tuple[int, int], Vector]()
        ratios, lever = {"hinge": [ZERO] * n, "slider": [ZERO] * n}, Decimal(1 - is_point)
        for name, body in reversed(chain):
            (turn, shift), k = self.poses[name], self.names.index(body.variable)
            axis, rates = times(turn, body.axis), [body.ratio * x for x in self.basis[k]]
            ratios[body.kind][k] += body.ratio if is_point or body.kind == "hinge" else 0
            lever, outer = lever + is_point * norm(plus(outer, shift, -1)), shift
            if body.kind == "slider":
                first = add_outer(first, rates, plus(ORIGIN, axis, is_point))
                continue
            own = cross(axis, plus(p, shift, -is_point))
            for b, velocity in enumerate(add_outer(first, rates, plus(ORIGIN, own, HALF))):
                turned = cross(axis, velocity)
                for a in (a for a in range(n) if rates[a] and any(turned)):
                    pair = min(a, b), max(a, b)
                    second[pair] = plus(second.get(pair, ORIGIN), turned, rates[a])
            first = add_outer(first, rates, own)
        return p, first, second, (ratios["hinge"], ratios["slider"], lever)

    def terms(self, radii: Vector, reaches: Vector) -> Matrix:
        """Return for each row of g(y) - y bounds on its terms of order 1, 2 and 3, where y is
        within `radii` and the variables are within `reaches` of the centre.
        """
        third = [ZERO] * len(radii)
        for sizes, hinges, sliders, lever in self.cubic:
            angle, slide = dot(hinges, reaches), dot(sliders, reaches)
            third = plus(third, sizes, angle * angle * (angle * (lever + slide) + 3 * slide) / 6)
        second = times(self.quadratic, [radii[a] * radii[b] for a, b in self.pairs])
        return list(map(list, zip(times(self.linear, radii), second, third, strict=True)))

    def require_unique(self) -> None:
        """Require y - g(y) to be a contraction within the radii, so that g is one to one there."""
        with localcontext(ROUNDED):
            terms = self.terms(self.radii, times(self.spread, self.radii))
            for radius, (first, second, third) in zip(self.radii, terms, strict=True):
                slope = first + 2 * second + 3 * third + ALLOWANCE
                require(radius > 0 and slope < radius, "a box may hold two roots")

    def require_captures(self, ranges: Any, turns: Any) -> None:
        """Require Newton steps to bring every posture of the case within the radii."""
        require(all(type(n) is int and self.world.turns(k) for k, n in turns.items()), "bad turns")
        with localcontext(ROUNDED):
            reaches = [
                max(abs(end - value - TAU * number(turns.get(name, 0))) for end in ranges[name])
                for name, value in zip(self.names, self.centre, strict=True)
            ]
            radii = times(self.gather, reaches)
            for _ in range(MOST_NEWTON_STEPS):
                reaches = list(map(min, reaches, times(self.spread, radii)))
                bounds = map(sum, self.terms(radii, reaches), self.constant)
                radii = list(map(min, radii, bounds))
                if all(map(Decimal.__le__, radii, self.radii)):
                    return
        raise Refused("a case is too wide for its root")


def bounds_of_tree(certificate: Any, world: Statement) -> list[Decimal]:
    """Check every node, and return the least value of L in each leaf that has one."""
    data, tree, bounds = world.data, certificate["tree"], []
    seen_from = cache(lambda frame: Statement(data, frame))
    axis_pair = cache(lambda *names: AxisPair(world, *names))
    waiting: list[tuple[Any, Any, list[HalfSpace], dict[int, Root]]]
    waiting, listed = [(tree, world.ranges, world.walls, {})], []
    if "roots" in tree.get("split", ()):
        require(certificate["version"] == 4, "its version is wrong")
        roots = dict(enumerate(Root(world, entry) for entry in tree["split"]["roots"]))
        waiting = [(tree["children"][-1], world.ranges, world.walls, roots)]
        for root, child in reversed(list(zip(roots.values(), tree["children"][:-1], strict=True))):
            waiting.append((child, world.ranges | root.box, world.walls, {}))
            root.require_unique()
            if child.keys() == {"except"} and data["except"][child["except"]].keys() == {*root.box}:
                listed.append(child["except"])
    used = []
    while waiting:
        node, ranges, walls, roots = waiting.pop()
        if "split" in node:
            cases = zip(node["children"], world.cases(node["split"], ranges), strict=True)
            waiting += [(child, r, walls + more, roots) for child, (r, more) in cases][::-1]
            require(node["children"], "a split has no cases")
        elif "except" in node:
            used.append(node["except"])
            for name, ends in dict(enumerate(data["except"]))[node["except"]].items():
                (low, high), (start, end) = numbers(ends, 2), ranges[name]
                require(low <= start and end <= high, "a case sticks out of its box")
        elif "root" in node:
            roots[node["root"]].require_captures(ranges, node.get("turns", {}))
        elif "axes" in node:
            require(certificate["version"] == 4, "its version is wrong")
            axis_pair(node["target"], *node["axes"]).require_apart(numbers(node["by"], 5), ranges)
        elif frame := node.get("frame", certificate.get("frame")):
            bounds.append(seen_from(frame).bound(node, ranges, []))
        else:
            bounds.append(world.bound(node, ranges, walls))
    if certificate["version"] == 4:
        boxes = data.get("except", ())
        is_one_each = sorted(used) == sorted(listed) == list(range(len(boxes)))
        require(is_one_each, "a box is not that of one root")
        for a, b in combinations(boxes, 2):
            gaps = (distances(world, name, a[name], b[name])[0] for name in a)
            require(any(gap > ALLOWANCE for gap in gaps), "two boxes overlap")
    return bounds


def distances(world: Statement, name: str, first: Any, second: Any) -> Vector:
    """Return the least and greatest distance between a variable's two ranges, turns aside."""
    (a, b), (c, d) = numbers(first, 2), numbers(second, 2)
    apart, halves = (a + b - c - d) * HALF, (b - a + d - c) * HALF
    apart = abs(apart.remainder_near(TAU) if world.turns(name) else apart)
    return [apart - halves, apart + halves]


def width_of_list(world: Statement, postures: Any, is_unique: bool) -> Decimal:
    """Return how far the boxes reach from the postures. Each must be small, and hold one."""
    boxes, widest, padding = world.data["except"], ZERO, ZERO if is_unique else V3_PADDING
    require(len(postures) >= len(boxes), "a box has no listed posture")
    carried = [side for _, pairs in world.equalities.values() for pair in pairs for side in pair]
    carried += [side for wall in world.walls for side in wall[1:3]]
    bodies = [body for side in carried for _, body in world.chain(side[0])]
    moving = {body.variable for body in bodies if body.kind != "ball"}
    has_ball = any(body.kind == "ball" for body in bodies)
    require(not (is_unique and has_ball), "a spherical joint may hide a second solution in a box")
    for box in boxes:
        require(box.keys() >= moving, "a box does not bound every joint that moves a target")
        rows = ([distances(world, k, box[k], [p[k]] * 2) for k in box] for p in postures)
        held = [row for row in rows if all(gap <= padding for gap, _ in row)]
        require(held, "a box has no listed posture")
        widest = max(widest, min(max((far for _, far in row), default=ZERO) for row in held))
    require(widest <= WIDEST + padding, "a box is wide")
    return widest


def check(certificate: Any) -> list[Decimal]:
    """Check a certificate, or raise Refused. Return the least L in each leaf that has one."""
    try:
        require(certificate["format"] == "ikspark-certificate", "it is no IKSPARK certificate")
        data, version = certificate["statement"], certificate["version"]
        require(version in ((3, 4) if "except" in data else (2, 3, 4)), "its version is wrong")
        require(version == 4 or "angle_slack" not in data, "its version is wrong")
        with localcontext(EXACT):
            require_well_formed(data)
            return bounds_of_tree(certificate, Statement(data))
    except Exception as error:  # whatever goes wrong, nothing has been shown
        raise Refused(error if isinstance(error, Refused) else f"malformed: {error!r}") from None


def what_is_proved(answer: Any) -> str:
    """Check an answer, or a bare certificate, and say what it shows."""
    check(certificate := answer.get("certificate", answer))
    data, is_unique = certificate["statement"], certificate["version"] == 4
    with localcontext(EXACT):
        world = Statement(data)
        within = f"to within {world.slack:.3g} m and {world.angle_slack:.3g} rad"
        if not data.get("except"):
            return f"No posture meets the statement, even {within}."
        width = width_of_list(world, answer.get("postures", ()), is_unique)
    holds = "No box holds two exact solutions" if is_unique else "A box may hold a second one"
    return (
        f"Whole turns aside, every posture that meets the statement {within} lies in a listed box."
        f" Boxes: {len(data['except'])}. Each holds a listed posture, and reaches at most"
        f" {Context(2, ROUND_UP).plus(width):g} rad or m from it. {holds}."
    )


def keyed(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


if __name__ == "__main__":
    try:
        file = open(sys.argv[1], "rb")  # noqa: SIM115
        answer = json.load(file, object_pairs_hook=keyed, parse_float=Decimal, parse_constant=int)
        print("Accepted.", what_is_proved(answer))
    except Exception as refusal:
        sys.exit(f"Refused: {refusal}.")
