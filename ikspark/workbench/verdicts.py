"""Checking postures and reading proofs, for the window."""

from ikspark.checking.collisions import colliding_spheres, links_in_contact
from ikspark.checking.posture import check_posture
from ikspark.proof.outline import CaseOutline, Side, outline_of, shares_of_reach

__all__ = [
    "CaseOutline",
    "Side",
    "check_posture",
    "colliding_spheres",
    "links_in_contact",
    "outline_of",
    "shares_of_reach",
]
