"""Commands that change the scene. Each is one undo step."""

from dataclasses import replace
from typing import get_args

import numpy as np

from ikspark.model.items import KeptPosture, Posture, Sphere
from ikspark.model.phrases import length
from ikspark.model.robot import Density
from ikspark.model.suggestions import target_at, tip_links
from ikspark.workbench.shapes import exempt_pairs_of, robot_spheres, with_clutter
from ikspark.workbench.solving import tool_targets
from ikspark.workbench.verdicts import check_posture
from ikspark_gui import edits
from ikspark_gui.session import Notice, Session

DENSITIES: tuple[Density, ...] = get_args(Density)
_CLUTTER_BOXES = 22


def can_delete(session: Session) -> bool:
    return session.document.selection.kind in (*edits.LISTED, "waypoint")


def can_duplicate(session: Session) -> bool:
    return session.document.selection.kind in ("obstacle", "region", "sphere")


def delete(session: Session) -> None:
    selection = session.document.selection
    session.document.edit(edits.removed(session.scene, selection), f"Delete {selection.kind}")


def duplicate(session: Session) -> None:
    scene, selection = edits.duplicated(session.scene, session.document.selection)
    session.document.edit(scene, f"Duplicate {selection.kind}", selection)


def add_target(session: Session, link: str | None = None) -> None:
    """For the given link, the selected one, or the likeliest tool that has no target yet."""
    scene, document = session.scene, session.document
    tips, taken = tip_links(scene.robot), {target.link for target in scene.targets}
    link = link or document.selection.link or next((t for t in tips if t not in taken), tips[0])
    changed, selection = edits.added(
        scene, "target", target_at(scene.robot, link, document.posture)
    )
    document.edit(changed, "Add target", selection)


def _with_targets_at(session: Session, posture: Posture, text: str) -> None:
    scene = session.scene
    moved = zip(tool_targets(scene, posture), scene.targets, strict=True)
    targets = tuple(replace(new, path=old.path) for new, old in moved)
    session.document.edit(replace(scene, targets=targets), text, posture=posture)


def put_targets_here(session: Session) -> None:
    _with_targets_at(session, session.shown.posture, "Put the target here")


def recall_posture(session: Session, kept: KeptPosture) -> None:
    """The targets come along, so that the posture gets a fresh verdict in today's scene."""
    _with_targets_at(session, session.scene.robot.complete(kept.joints), "Recall posture")


def shown_posture(session: Session, name: str) -> KeptPosture:
    """The rigid posture on screen, called solved only if it solves the scene as it is now."""
    posture, result = session.shown.posture, session.result
    if result and result.status == "closest" and posture == result.joints:
        return KeptPosture(name, posture, "closest")
    solves = check_posture(session.scene, posture).solves(session.scene.solver.tolerance)
    return KeptPosture(name, posture, "solved" if solves else "posed")


def keep_posture(session: Session) -> None:
    scene = session.scene
    kept = shown_posture(session, f"posture {len(scene.postures) + 1}")
    session.document.edit(replace(scene, postures=(*scene.postures, kept)), "Keep posture")
    session.panel_wanted.emit("postures")


def add_waypoint(session: Session) -> None:
    session.document.edit(
        edits.with_waypoint(session.scene, session.document.posture), "Add waypoint"
    )
    if session.scene.waypoint_count == 1:
        text = "The motion starts here. Drag the target on, and add more waypoints as you go."
        session.noticed.emit(Notice(text, seconds=10))


def clear_paths(session: Session) -> None:
    targets = tuple(replace(target, path=()) for target in session.scene.targets)
    session.document.edit(replace(session.scene, targets=targets), "Clear path")


def free_start(session: Session) -> None:
    session.document.edit(replace(session.scene, start=None), "Free the start")


def add_clutter(session: Session, seed: int) -> None:
    rng = np.random.default_rng(seed)
    scene = with_clutter(session.scene, session.document.posture, rng, _CLUTTER_BOXES)
    session.document.edit(scene, "Add clutter")
    session.look.set("spheres", True)


def fit_spheres(session: Session, density: Density) -> None:
    before = session.scene

    def work() -> tuple[tuple[Sphere, ...], str]:
        from ikspark.workbench.shapes import coverage

        spheres = robot_spheres(before.robot, density)
        exempt_pairs_of(replace(before, spheres=spheres))
        covered = coverage(before.robot, spheres)
        return spheres, (
            f"{len(spheres)} spheres cover {covered.share:.0%} of the moving links' surface; "
            f"the rest sticks out by at most {length(covered.protrusion)}."
        )

    def done(fitted: tuple[tuple[Sphere, ...], str]) -> None:
        if session.scene.robot == before.robot:
            session.document.edit(replace(session.scene, spheres=fitted[0]), "Fit spheres")
            session.look.set("spheres", True)
            session.tell(fitted[1])

    session.tasks.run("Fitting spheres…", work, done)
