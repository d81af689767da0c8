"""What all tools share."""

from dataclasses import replace
from typing import Protocol

from ikspark.editing import edits, names
from ikspark.editing.edits import Kind
from ikspark.model.obstacles import Cuboid, Obstacle
from ikspark.model.phrases import counted
from ikspark.model.transforms import Array
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.annotations import Annotator
from ikspark_gui.viewport.camera import Camera
from ikspark_gui.viewport.gizmo import Handle
from ikspark_gui.viewport.robot_layer import RobotLayer
from ikspark_gui.viewport.solids_layer import SolidsLayer
from ikspark_gui.viewport.sphere_layer import SphereLayer
from ikspark_gui.viewport.study_layer import StudyLayer
from ikspark_gui.viewport.swinging import Swing


class ToolView(Protocol):
    """What a tool needs of the 3D view."""

    session: Session
    camera: Camera
    extent: float
    robot: RobotLayer
    spheres: SphereLayer
    solids: SolidsLayer
    study: StudyLayer
    swing: Swing

    @property
    def snap_length(self) -> float: ...
    def handles(self) -> list[Handle]: ...
    def pick_link(self, pixel: Array) -> tuple[str, Array] | None: ...
    def pick_prop(self, pixel: Array) -> tuple[int, Array] | None: ...
    def redraw(self) -> None: ...
    def use_tool(self, name: str) -> None: ...


class Tool:
    """A drag that `press` and `grab` both decline moves the camera; a still press is a `click`."""

    name = "select"
    hint = ""
    picks_links = False  # which needs the rigid robot on screen
    active: Handle | None = None

    def __init__(self, view: ToolView) -> None:
        self.view, self.session = view, view.session

    def press(self, pixel: Array) -> bool:
        """Answer a press of the left button: whether the tool takes the drag that may follow."""
        return False

    def grab(self, pixel: Array, *, adds: bool = False) -> bool:
        """Answer a press that `press` declined and that became a drag: whether to take it.

        It `adds` to the selection if Ctrl is held.
        """
        return False

    def move(self, pixel: Array, snap: bool) -> None:
        """Follow the mouse, in a drag that the tool took or with no button down."""

    def release(self, pixel: Array) -> None:
        """End a drag that the tool took."""

    def cancel(self) -> None:
        """End the drag with no `release`, and leave no trace of it."""

    def click(self, pixel: Array, *, adds: bool = False) -> None:
        """Answer a click, which `adds` to the selection if Shift or Ctrl is held."""

    def double_click(self, pixel: Array) -> None:
        self.click(pixel)

    def right_click(self, pixel: Array) -> bool:
        """Whether to show the menu of commands on the selection."""
        self.view.use_tool("select")
        return False

    def paint(self, annotator: Annotator) -> None:
        """Draw over the view."""

    def _add(self, kind: Kind, item: object) -> None:
        if isinstance(item, Obstacle):
            noun = "region" if kind == "region" else item.shape.replace("ball", "sphere")
            item = replace(item, name=names.unique(noun, names.taken_names(self.session.scene)))
        scene, selection = edits.added(self.session.scene, kind, item)
        self.session.document.edit(scene, f"Add {kind}", selection)
        self.view.use_tool("select")
        if kind == "sphere" or (kind in ("obstacle", "region") and not scene.uses_shapes):
            self.session.look.set("spheres", True)  # it is the spheres that these act on
        if kind == "region" and scene.uses_shapes and not scene.spheres:
            self.session.notices.tell(
                "Regions confine collision spheres, and this robot collides as its real shapes.",
                ("Collide as spheres", self._collide_as_spheres),
            )
        elif kind == "region" and scene.uses_shapes:
            spheres = counted(len(scene.spheres or ()), "collision sphere")
            self.session.notices.tell(
                f"Regions confine only your {spheres}, not the robot's real shapes."
            )

    def _collide_as_spheres(self) -> None:
        scene = replace(self.session.scene, collision="spheres", spheres=None)
        self.session.document.edit(scene, "Collide as spheres")
        self.session.look.set("spheres", True)

    def _obstacle_under(self, pixel: Array) -> tuple[float, int, int, float] | None:
        """Return the nearest box's distance and number, and the axis and sign of its face."""
        ray = self.view.camera.ray(pixel)
        boxes = [
            (k, box)
            for k, box in enumerate(self.session.scene.obstacles)
            if isinstance(box, Cuboid)
        ]
        hits = [(hit, k) for k, box in boxes if not box.hidden and (hit := ray.into_cuboid(box))]
        return min(((hit[0], k, *hit[1:]) for hit, k in hits), default=None)
