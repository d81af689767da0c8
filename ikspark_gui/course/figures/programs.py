"""The paper's sets and its Problems 2b and 6, line by line, with their values on screen."""

import math
from collections.abc import Iterable

import numpy as np

from ikspark.geometry.approximate.sphere_model import sphere_centres
from ikspark.model.phrases import length
from ikspark.model.transforms import rotation_from_rpy
from ikspark.recovery.iterates import Iterate
from ikspark_gui.course.figures.figure import RIGID_GAP
from ikspark_gui.course.figures.listing import Listing, Row
from ikspark_gui.widgets.printed import number, rounded_to_total


def _listed(values: Iterable[float], decimals: int = 2) -> str:
    return ", ".join(number(value, decimals) for value in values)


def _with_values(rows: Iterable[Row], values: Iterable[str]) -> list[Row]:
    return [row._replace(value=value) for row, value in zip(rows, values, strict=True)]


_SETS = (
    Row(
        (r"$$\mathcal{U}$$", "real postures, as rotations $u$"),
        "Equation (30). Every joint's constraints hold, and every R is a rotation. This is the "
        "set that we want to search, and it is not convex.",
    ),
    Row(
        (r"$$\mathcal{Y}$$", "their lifts $Y$"),
        "Equation (31). The same postures, each written as tables of products. Nothing has been "
        "added or lost.",
    ),
    Row(
        (r"$$\bar{\mathcal{Y}}$$", "lifts of any rank"),
        "Equation (32). A bar means relaxed: the joints' constraints, Y ⪰ 0 and the fixed traces "
        "stay, and the rank goes. It is convex, and every iterate lies in it.",
    ),
    Row(
        (r"$$\bar{\mathcal{U}}$$", "relaxed robots, $g(Y)$"),
        "Equation (33). The matrices R that g reads from the relaxed lifts. They need not be "
        "rotations. The 3D view draws the links with them.",
    ),
    Row(
        (r"$$\mathcal{R}_1$$", "matrices of rank 1"),
        "A relaxed lift that is also in this set is the lift of a real posture (Proposition 6). "
        "Algorithm 1 looks for one.",
    ),
)


class Sets(Listing):
    """Lists the sets of Definition 5, and says which of them hold the iterate on screen."""

    VALUE_EMS = 5.5
    INVITATION = "On the right: is the robot on screen in this set? Click a set for its meaning."

    def rows(self) -> list[Row]:
        if (frame := self.session.timeline.frame) is None or not frame.blocks:
            return list(_SETS)
        if_rigid = "in it" if frame.rank_gap < RIGID_GAP else "not in it"
        return _with_values(_SETS, (if_rigid, if_rigid, "in it", "in it", if_rigid))


class RelaxedProblem(Listing):
    """Writes Problem 2b out for the planar arm. The values need the 7x7 lift."""

    NEEDS_THE_PLANAR_ARM = True
    VALUE_EMS = 6.5
    INVITATION = "On the right is each line's value, for link 1 and link 2. Click any line."

    def rows(self) -> list[Row]:
        rows, frame = self._lines(), self.session.timeline.frame
        if frame is None or [block.kind for block in frame.blocks] != ["rotation"] * 2:
            return rows
        return _with_values(rows, self._values(frame))

    def _lines(self) -> list[Row]:
        upper, fore = self.arm.lengths
        radii = [2 * math.sin((high - low) / 4) for low, high in self.arm.limits]
        turns = ["R_e " if low != -high else "" for low, high in self.arm.limits]
        tip = rf"{upper:g}\,R_1 e_1 + {fore:g}\,R_2 e_1"
        return [
            Row(
                ("(36)", rf"$$\min\; \|{tip} - T_{{\text{{goal}}}}\|^2$$"),
                "The cost f is the squared error of the tip. R e₁ is the first column of R, which "
                "is the link's direction. This target has no rotation, so f has no second term.",
            ),
            Row(
                ("Def. 2", r"$$R_i = g(Y_i)$$"),
                "The unknowns are Y₁ and Y₂. R is only short for the entries that g reads from Y, "
                "so what is linear in R is linear in Y. On the right: the length of R e₁.",
            ),
            Row(
                ("(5)", r"$$R_1 e_3 = e_3, \quad R_2 e_3 = R_1 e_3$$"),
                "Each revolute joint: parent and child agree on the axis, which is their third "
                "column. Stacked, these equations are the paper's (13). "
                "On the right: by how much they differ.",
            ),
            Row(
                ("(8)", rf"$$\|{turns[0]}e_1 - R_1 e_1\| \le {radii[0]:.2f}$$"),
                "The shoulder's limit: the link's x axis stays within a ball round where it is at "
                "mid-range. For a limit of ±α the radius is 2 sin ½α. The paper puts flat faces "
                "round the ball.",
            ),
            Row(
                ("(8)", rf"$$\|R_1 {turns[1]}e_1 - R_2 e_1\| \le {radii[1]:.2f}$$"),
                "The elbow's limit, in the same form. With the axes, the limits make up (32a): the "
                "rotations g(Y) must obey the joints.",
            ),
            Row(
                ("(32b)", r"$$Y_i \succeq 0$$"),
                "Neither matrix has a negative eigenvalue. This makes the problem an SDP, and it "
                "keeps a link from stretching. The values are the least eigenvalues.",
            ),
            Row(
                ("(20)", r"$$\operatorname{tr}\, Y_i(1{:}3, 1{:}3) = 1$$"),
                "At rank 1 this says that the first column of R has length 1. This line and the "
                "next three are the structure of Definition 3, which (32d) requires.",
            ),
            Row(
                ("(20)", r"$$\operatorname{tr}\, Y_i(4{:}6, 4{:}6) = 1$$"),
                "At rank 1 this says that the second column of R has length 1.",
            ),
            Row(
                ("(20)", r"$$\operatorname{tr}\, Y_i(1{:}3, 4{:}6) = 0$$"),
                "At rank 1 this says that the two columns are at right angles.",
            ),
            Row(
                ("(20)", r"$$Y_i(7, 7) = 1$$"),
                "The lifted vector ends in 1, so that the last column of Y holds the vector "
                "itself. With the two lengths, this fixes the trace of Y at 3.",
            ),
            Row(
                ("left out", r"$$\operatorname{rank}\, Y_i = 1$$"),
                "With this line it would be Problem 2a, which is exact but not convex. The values "
                "are the largest eigenvalues, which are 3 at rank 1.",
            ),
        ]

    def _values(self, frame: Iterate) -> list[str]:
        blocks = frame.blocks
        rotations = [frame.link_poses[block.link][:3, :3] for block in blocks]
        pairs = list(
            zip([self.session.scene.base.pose[:3, :3], *rotations], rotations, strict=False)
        )
        middles = [rotation_from_rpy((0, 0, sum(ends) / 2)) for ends in self.arm.limits]
        chords = [
            float(np.linalg.norm((parent @ middle - child)[:, 0]))
            for (parent, child), middle in zip(pairs, middles, strict=True)
        ]
        return [
            number(frame.cost, 3),
            _listed(float(np.linalg.norm(rotation[:, 0])) for rotation in rotations),
            _listed(float(np.linalg.norm((parent - child)[:, 2])) for parent, child in pairs),
            *map(number, chords),
            _listed(block.eigenvalues[-1] for block in blocks),
            _listed(block.matrix[:3, :3].trace() for block in blocks),
            _listed(block.matrix[3:6, 3:6].trace() for block in blocks),
            _listed(block.matrix[:3, 3:6].trace() for block in blocks),
            _listed(block.matrix[6, 6] for block in blocks),
            _listed(block.eigenvalues[0] for block in blocks),
        ]


_PROBLEM_6 = (
    Row(("(71a)", r"$$\min\; f(Y)$$"), "The cost is that of Problem 2b: the hand's squared error."),
    Row(
        ("(71b)", r"$$Y \in \bar{\mathcal{Y}}$$"),
        "All the constraints of Problem 2b: the joints' axes and limits, Y ⪰ 0 and the traces.",
    ),
    Row(
        ("(71c)", r"$$0 \le \delta_{ij} \le 1$$"),
        "δ is the share of sphere j that is assigned to region i. Problem 5 allows only 0 and 1.",
    ),
    Row(
        ("(71c)", r"$$A_i z_{ij} + b_{ij}\,\delta_{ij} \ge 0$$"),
        "z lies in region i, shrunk by the sphere's radius and then scaled by δ. At δ = 0 that "
        "makes z zero, and at δ = 1 it puts z in the region. z stands for the product p δ.",
    ),
    Row(
        ("(71c)", r"$$A_i (p_{ij} - z_{ij}) + b_{ij} (1 - \delta_{ij}) \ge 0$$"),
        "The same for the rest of p, with the share 1 − δ. At δ = 1 it makes z equal to p. Some p "
        "always fits, and p appears nowhere else, so our solver leaves this line out.",
    ),
    Row(
        ("(71d)", r"$$\delta_{1j} + \delta_{2j} + \dots = 1$$"),
        "Each sphere's shares add up to 1. When they are all 0 or 1, it has exactly one region.",
    ),
    Row(
        ("(71e)", r"$$l_j(Y) = z_{1j} + z_{2j} + \dots$$"),
        "This ties the sphere to the robot. Its centre by forward kinematics, l(Y), is the sum of "
        "its z, and so a convex combination of one point from each region.",
    ),
    Row(
        ("left out", r"$$\delta_{ij} \in \{0, 1\}, \quad \operatorname{rank}\, Y_i = 1$$"),
        "With these it would be Problem 5. Until they hold, the sphere need not be in any region. "
        "The value says whether it is in the one that has its largest δ.",
    ),
)


class ObstacleProblem(Listing):
    """Writes Problem 6 out, with the values of the sphere that is most divided at iterate 0."""

    VALUE_EMS = 8.5

    def _sphere(self) -> int | None:
        """Return the sphere's row of δ, if the iterate on screen has one."""
        timeline = self.session.timeline
        first = next((frame.delta for frame in timeline.frames if frame.delta is not None), None)
        if first is None or timeline.frame is None or timeline.frame.delta is None:
            return None
        largest = np.nan_to_num(first).max(axis=1)
        row = int(np.where(largest > 0, largest, np.inf).argmin())
        return row if row < len(timeline.frame.delta) else None

    def caption(self) -> str:
        frame, row = self.session.timeline.frame, self._sphere()
        if self.chosen is not None or frame is None or row is None:
            return super().caption()
        link = frame.spheres[row].link
        return f"On the right are the values for one sphere j, on '{link}'. Click any line."

    def rows(self) -> list[Row]:
        frame, row = self.session.timeline.frame, self._sphere()
        if frame is None or frame.delta is None or row is None:
            return list(_PROBLEM_6)
        delta, sphere = np.nan_to_num(frame.delta[row]).clip(0), frame.spheres[row]
        shares = rounded_to_total(delta.tolist(), float(delta.sum()), 2)
        centre = sphere_centres([sphere], frame.link_poses)
        depth = float(frame.regions[int(delta.argmax())].depth(centre)[0]) - sphere.radius
        values = (
            number(frame.cost, 3),
            f"rank gap {number(frame.rank_gap)}",
            _listed(shares) if len(shares) <= 3 else f"{_listed(sorted(shares)[:-4:-1])}, …",
            "",
            "",
            number(sum(shares)),
            f"({_listed(centre[0])})",
            "inside" if depth > -1e-4 else f"{length(-depth)} outside",
        )
        return _with_values(_PROBLEM_6, values)
