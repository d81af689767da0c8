"""What a drag moves when it begins on a thing itself, and not on a handle."""

import numpy as np

from ikspark.editing.edits import Selection
from ikspark.model.mechanism import mechanism_of
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array
from ikspark_gui.viewport.camera import Camera
from ikspark_gui.viewport.gizmo import Handle, Subject

STANDING = ("obstacle", "group", "robot")  # the kinds of thing that stand on a surface
_STEEP_ENOUGH = 0.2  # the sine of the lowest angle from which a level plane can be steered


def target_carried_by(scene: Scene, link: str, point: Array) -> Selection | None:
    """Return the nearest target on the link's rigid body; a lone target is every link's."""
    frames = mechanism_of(scene.robot).frames
    carried = [
        (float(((point - target.position) ** 2).sum()), index)
        for index, target in enumerate(scene.targets)
        if len(scene.targets) == 1 or frames[target.link][0] == frames[link][0]
    ]
    return Selection("target", min(carried)[1]) if carried else None


def body_handle(subject: Subject, camera: Camera, pixel: Array) -> Handle:
    """Make a handle that moves a target across the view, or slides anything else level."""
    is_steep = abs(camera.ray(pixel).direction[2]) > _STEEP_ENOUGH
    if subject.selection.kind in STANDING and is_steep:
        return Handle(subject, "plane", 2, np.eye(3)[2], pixel[None])
    return Handle(subject, "free", 0, camera.axes[2], pixel[None])
