"""Commands that change the scene. Each is one undo step."""

from dataclasses import replace
from pathlib import Path
from typing import get_args

import numpy as np

from ikspark.checking.path import tool_targets
from ikspark.editing import edits, names
from ikspark.editing.edits import Kind
from ikspark.editing.kept_postures import taught_targets, with_taught_poses
from ikspark.geometry.approximate.sphere_model import robot_spheres
from ikspark.geometry.clutter import with_clutter
from ikspark.geometry.contact_rules import exempt_pairs_of
from ikspark.geometry.exact.meshes import robot_size
from ikspark.geometry.exact.solids import obstacle_solid
from ikspark.model.items import Frame, KeptPosture, Posture, Sphere, Target
from ikspark.model.obstacles import Attached, Cuboid, Mesh
from ikspark.model.phrases import length
from ikspark.model.result import Remedy
from ikspark.model.robot import Density
from ikspark.model.suggestions import target_at, tip_links
from ikspark.model.transforms import pose_matrix
from ikspark.postures.choices import solves
from ikspark_gui.state.session import Session

DENSITIES: tuple[Density, ...] = get_args(Density)
_CLUTTER_BOXES = 22


def add_target(session: Session, link: str | None = None) -> None:
    """Add a target for that link, the selected one, or the likeliest tool that has none yet."""
    scene, document = session.scene, session.document
    tips, taken = tip_links(scene.robot), {target.link for target in scene.targets}
    link = link or document.selection.link or next((t for t in tips if t not in taken), tips[0])
    changed, selection = edits.added(scene, "target", target_at(scene.robot, link))
    *others, new = changed.targets  # it has the centre point of the link's tool, if there is one
    at_the_tool = tool_targets(replace(changed, targets=(new,)), document.posture)
    changed = replace(changed, targets=(*others, *at_the_tool))
    document.edit(changed, "Add target", selection)


def _move_targets(session: Session, places: list[Target], posture: Posture, text: str) -> None:
    moved = zip(places, session.scene.targets, strict=True)
    targets = tuple(replace(new, path=old.path) for new, old in moved)
    session.document.edit(replace(session.scene, targets=targets), text, posture=posture)


def put_targets_here(session: Session) -> None:
    """Move each target to where its tool is on screen."""
    posture = session.display.shown.posture
    _move_targets(session, tool_targets(session.scene, posture), posture, "Put the target here")


def recall_posture(session: Session, kept: KeptPosture) -> None:
    """Send the targets to the posture's taught poses in the world, and solve from its joints."""
    scene, posture = session.scene, session.scene.robot.complete(kept.joints)
    _move_targets(session, taught_targets(scene, kept), posture, "Recall posture")
    if session.solving.posed_by_hand:  # the targets were there already, but these joints miss
        session.solving.solve_after_edit()


def shown_posture(session: Session, name: str) -> KeptPosture:
    """Return the rigid posture on screen, called solved only if it solves the present scene."""
    posture, result = session.display.shown.posture, session.solving.result
    if result and result.status == "closest" and posture == result.joints:
        return KeptPosture(name, posture, "closest")
    is_solved = session.solving.has_goal and solves(session.scene, posture)
    return KeptPosture(name, posture, "solved" if is_solved else "posed")


def keep_posture(session: Session) -> None:
    """Add the posture on screen to those that are saved with the scene."""
    scene = session.scene
    kept = with_taught_poses(scene, shown_posture(session, f"posture {len(scene.postures) + 1}"))
    session.document.edit(replace(scene, postures=(*scene.postures, kept)), "Keep posture")
    session.display.panel_wanted.emit("kept")


def tool_frame(session: Session) -> tuple[str, Frame]:
    """Return the selected link and its frame, or else the first target's link and offset."""
    scene, link = session.scene, session.document.selection.link
    if link or not scene.targets:
        return link or tip_links(scene.robot)[0], Frame()
    return scene.targets[0].link, scene.targets[0].offset


def _new_name(session: Session, wanted: str) -> str:
    return names.unique(wanted, names.taken_names(session.scene))


def add_held(session: Session, shape: str) -> None:
    """Add a held solid just clear of the tool, along its z axis."""
    (link, frame), size = (
        tool_frame(session),
        round(0.06 * robot_size(session.scene.robot.published), 3) or 1e-3,
    )
    ahead = Frame.of(frame.pose @ pose_matrix((0, 0, 1.2 * size)))
    box = Cuboid(
        ahead.position, (size, size, 1.5 * size), ahead.quat_xyzw, _new_name(session, "part")
    )
    scene, selection = edits.added(
        session.scene, "attached", Attached(link, edits.reshaped(box, shape))
    )
    session.document.edit(scene, "Add held thing", selection)


def add_mesh(session: Session, path: Path, *, held: bool) -> None:
    """Add a mesh with its origin on the tool's if it is `held`, and else on the world's."""
    (link, frame), robot = tool_frame(session), session.scene.robot
    frame = frame if held else Frame()
    mesh = Mesh(frame.position, str(path), quat_xyzw=frame.quat_xyzw, name=path.stem)

    def done(size: float) -> None:
        if session.scene.robot.published is not robot.published:
            return
        in_millimetres = size > 30 * robot_size(robot)
        scale = (0.001, 0.001, 0.001) if in_millimetres else mesh.scale
        new = replace(mesh, scale=scale, name=_new_name(session, path.stem))
        kind: Kind = "attached" if held else "obstacle"
        scene, selection = edits.added(session.scene, kind, Attached(link, new) if held else new)
        session.document.edit(scene, "Add mesh", selection)
        if in_millimetres:
            session.notices.tell(
                f"{path.name} is {size:.0f} units wide, so it was scaled from millimetres."
            )

    session.tasks.run(f"Reading {path.name}…", lambda: 2 * obstacle_solid(mesh).half.max(), done)


def apply_remedy(session: Session, remedy: Remedy) -> None:
    """Make the remedy's change, and show the posture that it comes with."""
    session.document.edit(remedy.applied_to(session.scene), "Apply remedy", posture=remedy.joints)


def restore_limits(session: Session) -> None:
    """Restore the limits of the robot's files, and bring the scene's postures inside them."""
    scene = session.scene
    robot = scene.robot.published.with_soft_limits(scene.robot.uses_soft_limits)

    def inside(posture: Posture) -> Posture:
        return {
            name: value
            if isinstance(value, tuple)
            else min(max(value, robot.joints[name].lower), robot.joints[name].upper)
            for name, value in posture.items()
        }

    kept = tuple(replace(item, joints=inside(item.joints)) for item in scene.postures)
    start = scene.start and inside(scene.start)
    scene = replace(
        scene, robot=robot, start=start, shown=None, locked=inside(scene.locked), postures=kept
    )
    session.document.edit(
        scene, "Restore limits", posture=robot.complete(inside(session.document.posture))
    )


def add_clutter(session: Session, seed: int) -> None:
    """Scatter boxes that are clear of the posture on screen."""
    rng = np.random.default_rng(seed)
    scene = with_clutter(session.scene, session.document.posture, rng, _CLUTTER_BOXES)
    session.document.edit(scene, "Add clutter")
    session.look.set("spheres", not scene.uses_shapes)


def fit_spheres(session: Session, density: Density) -> None:
    """Replace the robot's collision model by fitted spheres, and report their coverage."""
    before = session.scene

    def work() -> tuple[tuple[Sphere, ...], str]:
        from ikspark.geometry.approximate.sphere_fit import coverage

        spheres = robot_spheres(before.robot.published, density)
        exempt_pairs_of(replace(before, spheres=spheres, collision="spheres"))
        covered = coverage(before.robot.published, spheres)
        return spheres, (
            f"{len(spheres)} spheres cover {covered.share:.0%} of the moving links' surface; "
            f"the rest sticks out by at most {length(covered.protrusion)}. "
            "Verdicts now speak of these spheres."
        )

    def done(fitted: tuple[tuple[Sphere, ...], str]) -> None:
        if session.scene.robot.published is before.robot.published:
            scene = replace(session.scene, spheres=fitted[0], collision="spheres")
            session.document.edit(scene, "Fit spheres")
            session.look.set("spheres", True)
            session.notices.tell(fitted[1])

    session.tasks.run("Fitting spheres…", work, done)
