"""Boxes inside a closed mesh."""

import numpy as np

from ikspark.geometry.exact.triangles import frame_of
from ikspark.model.transforms import Array, apply, invert, pose_matrix

_MOST_BOXES = 48
_MOST_TRIANGLES = 12_000


def boxes_inside(corners: Array, seeds: Array, nearest: Array) -> list[tuple[Array, Array]]:
    """Grow boxes that no triangle enters about `seeds`, and return their poses and half sizes.

    Each is turned like its seed's `nearest` triangle. A seed that a box holds gets no other.
    """
    fine = _refined(corners).transpose(1, 2, 0).copy()  # (corner, axis, triangle)
    boxes = list[tuple[Array, Array]]()
    waiting = np.ones(len(seeds), bool)
    while waiting.any() and len(boxes) < _MOST_BOXES:
        index = waiting.argmax()
        waiting[index], turn = False, frame_of(corners[nearest[index]])
        local = turn.T @ (fine - seeds[index][:, None])
        reach = np.concatenate([local.min(axis=0), -local.max(axis=0)])
        if reach.max(axis=0).min() <= 0:
            continue
        extent = _inflate(reach) * (1 - 1e-6)
        pose = pose_matrix(seeds[index] + turn @ (extent[:3] - extent[3:]) / 2, turn)
        boxes.append((pose, half := (extent[:3] + extent[3:]) / 2))
        waiting &= (np.abs(apply(invert(pose), seeds)) > half).any(axis=1)
    return boxes


def _inflate(reach: Array) -> Array:
    """Return how far six faces can move out together. Face f is past triangle k at reach[f, k]."""
    limit, entered = reach.max(axis=1), reach.max(axis=0)
    extent = limit.copy()
    for _ in range(6):
        inside = np.flatnonzero((reach < extent[:, None]).all(axis=0))
        if len(inside):
            first = reach[:, inside[entered[inside].argmin()]]
            extent[first.argmax()] = first.max()
    for face in range(6):  # it may have stopped for a triangle that others have since cut off
        is_past = reach < extent[:, None]
        is_past[face] = True
        extent[face] = reach[face, is_past.all(axis=0)].min(initial=limit[face])
    return extent


def _refined(corners: Array) -> Array:
    """Halve the longest triangles, so that their bounding boxes hug a slanting surface."""
    shortest = np.ptp(corners, axis=(0, 1)).max() / 60
    while len(corners) < _MOST_TRIANGLES:
        lengths = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2)
        long = lengths.max(axis=1) > max(shortest, lengths.max() / 2)
        if not long.any():
            break
        order = (lengths[long].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(corners[long], order[..., None], axis=1).transpose(1, 0, 2)
        halves = [np.stack(half, axis=1) for half in ((a, (a + b) / 2, c), ((a + b) / 2, b, c))]
        corners = np.concatenate([corners[~long], *halves])
    return corners
