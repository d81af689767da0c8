"""The δ of the iterate on screen, as both its map and the 3D view show it."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from ikspark.geometry.approximate.sphere_model import sphere_centres
from ikspark.geometry.contact_rules import spheres_of
from ikspark.model.items import Sphere
from ikspark.model.transforms import Array
from ikspark.recovery.iterates import Iterate
from ikspark_gui.state.display import Shown
from ikspark_gui.state.session import Session

# Listed in the scene; the robot's own model; inside a real shape; where real shapes touched.
Owner = Literal["user", "robot", "inner", "contact"]
_WHOLE = 0.99  # the share from which a sphere counts as wholly assigned
_OUTSIDE = 0.05  # of its radius, by which a sphere must stick out of a region to be marked


@dataclass(frozen=True, eq=False)
class Assignment:
    """δ (spheres, regions) with what each of its rows stands for.

    `rows` are the spheres that have any δ at all. `outside` marks those that δ gives wholly to a
    region, but that stick out of it on the robot as it is drawn.
    """

    spheres: tuple[Sphere, ...]
    owners: tuple[Owner, ...]
    delta: Array
    rows: list[int]
    outside: Array


def assignment_of(session: Session) -> Assignment | None:
    """Return δ of the iterate on screen; None if it assigns no sphere to a region."""
    frame, scene = session.timeline.frame, session.timeline.scene
    if frame is None or frame.delta is None or scene is None or np.isnan(frame.delta).all():
        return None
    if not all(sphere.link in session.display.shown.poses for sphere in frame.spheres):
        return None  # another robot has just been opened
    owner: Owner = "robot" if scene.spheres is None else "user"
    return _assignment(frame, session.display.shown, owner, len(spheres_of(scene)))


@lru_cache(maxsize=1)
def _assignment(frame: Iterate, shown: Shown, owner: Owner, counted: int) -> Assignment:
    assert frame.delta is not None
    spheres, first_point = frame.spheres, len(frame.spheres) - frame.added_points
    owners = tuple[Owner, ...](
        "contact" if index >= first_point else owner if index < counted else "inner"
        for index in range(len(spheres))
    )
    centres, radii = sphere_centres(spheres, shown.poses), np.array([s.radius for s in spheres])
    depths = np.column_stack([region.depth(centres) for region in frame.regions])
    sticks_out = depths < (1 - _OUTSIDE) * radii[:, None] - 1e-3
    outside = ((np.nan_to_num(frame.delta) > _WHOLE) & sticks_out).any(axis=1)
    rows = np.flatnonzero(~np.isnan(frame.delta).all(axis=1)).tolist()
    return Assignment(spheres, owners, frame.delta, rows, outside)
