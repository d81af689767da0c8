"""Checking postures and reading proofs, for the window."""

from ikspark.checking.collisions import colliding_spheres
from ikspark.checking.posture import check_posture

__all__ = ["check_posture", "colliding_spheres"]
