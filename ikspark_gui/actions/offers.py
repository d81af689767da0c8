"""The buttons under a verdict: what the user most likely wants to do about it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ikspark.checking.collisions import colliding_pairs
from ikspark.checking.untestable import obstruction_of
from ikspark.editing import edits, holding, resting
from ikspark.editing.arranging import Body
from ikspark.editing.edits import Selection
from ikspark.editing.first_scene import LoopChoice, with_loops_settled
from ikspark.editing.tools import hand_links
from ikspark.geometry.resting import solid_links
from ikspark.messages.remarks import joints_past_soft_limits
from ikspark.messages.untestable import links_with_visuals
from ikspark.model.phrases import length, listed, quoted
from ikspark.model.robot import Doubt, LinkShape, UnreadLoop
from ikspark.model.scene import NamePair, Scene
from ikspark.model.transforms import invert
from ikspark_gui.actions import arranging, configuration, scene_commands
from ikspark_gui.actions.robot_choices import set_link_shapes, set_soft_limits
from ikspark_gui.state.session import Session

Offer = tuple[str, Callable[[], object], str]  # a label, its action and a tip
_SMALL_LIFT = 0.15  # metres


def offers_for(session: Session, find_meshes: Callable[[], object]) -> list[Offer]:
    """Return the banner's buttons: none in a drag, a solve, a lesson or a presentation."""
    look, result = session.look, session.solving.result
    if session.document.gesture or session.solving.is_solving or look.teaching or look.presenting:
        return []
    if not session.solving.has_goal:
        add = partial(scene_commands.add_target, session)
        return [("Add a target", add, "Put a target where the tool is now.")]
    if result is not None and result.status == "solved":
        latest = next(session.document.earlier_scenes(), session.scene)
        has_just_moved = latest.base != session.scene.base
        offers = _for_a_moved_base(session) if has_just_moved else _for_held_things(session)
        return offers + _for_soft_limits(session)
    if result is not None and result.status == "undecided":
        if offers := _for_untestable_links(session, find_meshes):
            return offers
    offers = _for_a_moved_base(session)
    stop = result and result.motion_break
    if result and (
        result.other_configuration is not None or (stop and stop.cause == "configuration")
    ):
        release = partial(configuration.keep, session, ())
        offers.append(("Release the configuration", release, "Let the arm take any posture."))
    if session.solving.posed_by_hand:
        offers += _for_contacts(session, colliding_pairs(session.scene, session.document.posture))
    elif result is not None:
        offers += _for_contacts(
            session, result.blamed or (result.proof.pairs if result.proof else ())
        )
    return offers


def _for_untestable_links(session: Session, find_meshes: Callable[[], object]) -> list[Offer]:
    scene = session.scene
    if (obstruction := obstruction_of(scene)) is None:
        return []
    if obstruction.doubts:
        return _for_doubts(session, obstruction.doubts)
    if obstruction.loops:
        return _loop_choices(session, obstruction.loops)
    if not (obstruction.lost or obstruction.is_shapeless):
        return _for_a_sunken_base(session) + _for_contacts(session, obstruction.sunk)
    if not obstruction.lost:
        fit = partial(scene_commands.fit_spheres, session, "middle")
        tip = "Test spheres along the robot's links, in place of the shapes that it lacks."
        return [("Collide as spheres", fit, tip)]

    def choose(label: str, links: tuple[str, ...], choice: LinkShape, effect: str) -> Offer:
        action = partial(set_link_shapes, session, links, choice)
        return label, action, f"{effect}: {quoted(links)}. The scene keeps this choice."

    plural = "s" if len(obstruction.links) > 1 else ""
    offers: list[Offer] = [("Find the folder…", find_meshes, "Look for the meshes in a folder.")]
    if drawn := links_with_visuals(scene.robot, obstruction.lost):
        offers.append(choose(f"Use the visual shape{plural}", drawn, "visual", "Tested as drawn"))
    leave_out = f"Leave the link{plural} out"
    return [*offers, choose(leave_out, obstruction.links, "none", "Tested against nothing")]


def _for_doubts(session: Session, doubts: Sequence[Doubt]) -> list[Offer]:
    if not all(doubt.subject for doubt in doubts):
        return []
    scene = session.scene
    names = tuple(dict.fromkeys([*scene.as_written, *(doubt.subject for doubt in doubts)]))
    accept = partial(session.document.edit, replace(scene, as_written=names), "Take as written")
    causes = listed([doubt.cause for doubt in doubts])
    return [("It is meant", accept, f"Solve with the files as they are, though {causes}.")]


def _for_a_sunken_base(session: Session) -> list[Offer]:
    """Offer to lift the robot onto what it is sunk in, if that is only a little way."""
    body = Body(session.scene, session.document.posture, [Selection("robot")])
    if (shift := resting.fall(body)) is None or not 0 < shift[2] < _SMALL_LIFT:
        return []
    lift = partial(session.document.edit, resting.dropped(body), "Lift the base")
    return [("Stand it on top", lift, f"Raise the base by {length(shift[2])}.")]


def _for_soft_limits(session: Session) -> list[Offer]:
    if not joints_past_soft_limits(session.scene.robot, session.document.posture):
        return []
    tip = "Keep every joint within the narrower limits of the URDF's safety controller."
    return [("Use the soft limits", partial(set_soft_limits, session, True), tip)]


def _for_held_things(session: Session) -> list[Offer]:
    """Offer to put down what was picked up, but not what came with the scene or was added."""
    if holding.last_picked_up(session.scene, session.document.earlier_scenes()):
        tip = "Let go of what was picked up last. It becomes an obstacle where it is."
        return [("Put it down", partial(arranging.put_down, session), tip)]
    return []


def _for_a_moved_base(session: Session) -> list[Offer]:
    """Offer to bring the targets along, since they stay in the world when the base moves."""
    scene, base = session.scene, session.scene.base
    for earlier in session.document.earlier_scenes():
        if earlier.targets != scene.targets:
            break
        base = earlier.base
    if base == scene.base or not scene.targets:
        return []

    def bring() -> None:
        goals = [Selection("target", k) for k in range(len(scene.targets))]
        body = Body(scene, session.document.posture, [*goals, *edits.waypoints(scene)])
        carried = body.moved(scene.base.pose @ invert(base.pose))
        session.document.edit(carried, "Bring the target along")

    return [("Bring the target along", bring, "Move the target as the base was moved.")]


def _for_contacts(session: Session, pairs: Sequence[NamePair]) -> list[Offer]:
    if not pairs:
        return []
    label = "Allow this contact" if len(pairs) == 1 else f"Allow these {len(pairs)} contacts"
    offers = [_allowing(session, label, pairs)]
    scene = session.scene
    hand = _solid_hand_links(scene)
    touched = {b for pair in pairs for a, b in (pair, pair[::-1]) if a in hand}
    touched -= scene.robot.links.keys()
    grip = [(link, name) for name in sorted(touched) for link in hand]
    if len(touched) == 1 and len(grip) > len(pairs):
        offers.append(_allowing(session, "Let the whole gripper touch it", grip))
    return offers


def _solid_hand_links(scene: Scene) -> list[str]:
    """Return the links of the first target's hand that have something to collide with."""
    if not scene.targets:
        return []
    hand = hand_links(scene.robot, scene.targets[0].link)
    return [link for link in solid_links(scene) if link in hand]


def _allowing(session: Session, label: str, pairs: Sequence[NamePair]) -> Offer:
    def allow() -> None:
        session.document.edit(session.scene.allowing(*pairs), "Allow contact")

    listed = "; ".join(f"'{first}' and '{second}'" for first, second in pairs)
    return label, allow, f"These may then touch or overlap: {listed}."


def _loop_choices(session: Session, loops: tuple[UnreadLoop, ...]) -> list[Offer]:
    """Offer the joints that could close the loops in doubt, or to leave them open."""

    def offer(choice: LoopChoice, label: str, tip: str) -> Offer:
        scene = with_loops_settled(session.scene, loops, choice)
        return label, partial(session.document.edit, scene, "Settle loop"), tip

    joints = [
        offer("ball", "Spherical", "The two frames' origins meet."),
        offer("hinge", "Revolute", "Their origins and their z axes meet."),
        offer("rigid", "Rigid", "The two frames are welded."),
    ]
    leave = offer("open", "Leave it open", "Solve the robot as a tree. Add > Loop closes one.")
    return [*joints, leave] if loops[0].has_frames else [leave]
