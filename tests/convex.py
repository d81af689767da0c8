"""Distances between convex shapes by their support functions. It shares nothing with FCL or
with the library, so it can judge both.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls


@dataclass(frozen=True)
class Convex:
    kind: str  # box, cylinder or ball
    half: np.ndarray
    pose: np.ndarray

    def moved(self, pose):
        return Convex(self.kind, self.half, pose @ self.pose)

    def shrunk(self, by):
        return Convex(self.kind, self.half - by, self.pose)

    def furthest(self, direction):
        way = direction @ self.pose[:3, :3]
        point = np.sign(way) * self.half
        if self.kind != "box":
            rounded = slice(0, 3 if self.kind == "ball" else 2)
            point[rounded] = self.half[0] * way[rounded] / (np.linalg.norm(way[rounded]) + 1e-300)
        return self.pose[:3, :3] @ point + self.pose[:3, 3]


def distance(first, second):
    """A lower bound within 1e-6 of the truth, and 0 where they meet: the GJK algorithm."""
    points, least = np.array([first.pose[:3, 3] - second.pose[:3, 3]]), 0.0
    for _ in range(200):
        weights = nnls(np.vstack([points.T, np.ones(len(points))]), np.array([0, 0, 0, 1.0]))[0]
        nearest = weights @ points / weights.sum()
        if (length := np.linalg.norm(nearest)) < 1e-9:
            return 0.0
        support = first.furthest(-nearest) - second.furthest(nearest)
        least = max(least, support @ nearest / length)
        if length - least < 1e-6:
            break
        points = np.vstack([points[weights > 0], support])
    return least


def gap(firsts, seconds):
    def bound(pair):
        a, b = pair
        return math.dist(a.pose[:3, 3], b.pose[:3, 3]) - math.hypot(*a.half) - math.hypot(*b.half)

    least = np.inf
    for pair in sorted(itertools.product(firsts, seconds), key=bound):
        if bound(pair) < least:
            least = min(least, distance(*pair))
    return least
