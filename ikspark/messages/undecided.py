"""Why a search ended without a verdict, and what could still help."""

import math
from collections.abc import Sequence

from ikspark.checking.collisions import colliding_pairs
from ikspark.checking.posture import Check, check_posture
from ikspark.checking.standing_contacts import contacts_at_targets, standing_contacts
from ikspark.geometry.collision_model import collision_model
from ikspark.geometry.contact_rules import HeldPiece
from ikspark.messages.mesh_remarks import is_doubtful
from ikspark.messages.wording import ROUNDING, contacts_in_words, how_to_allow, is_between_links
from ikspark.model.configuration import label_margins, labels_of
from ikspark.model.items import Posture
from ikspark.model.mechanism import mechanism_of
from ikspark.model.options import Options
from ikspark.model.phrases import counted, length, quoted, short_number
from ikspark.model.scene import NamePair, Scene
from ikspark.model.words import Clause, Words

Explanation = tuple[Words, tuple[NamePair, ...]]  # with the contacts that it blames
STOPPED = Words("Undecided: stopped", advice="solve again to get a verdict")
NO_LOCAL_PATHS = Words("Undecided: the local method follows no paths", advice="choose auto or sdp")


def why_undecided(
    scene: Scene,
    options: Options,
    best: Posture,
    contacts: Sequence[NamePair] = (),
    *,
    restarts: int,
    timed_out: bool,
) -> Explanation:
    """Word a search that ended without a verdict, and return the pairs that it blames.

    More time or more restarts are advised only if nothing is known to stand in their way.

    `best` is the posture that came nearest to solving the scene, and `contacts` are the pairs that
    the search ran into, the commonest first.
    """
    if barred := barred_by_contact(scene):
        return barred
    check = check_posture(scene, best)
    keeps_constraints = check.keeps_constraints(options.tolerance)
    if keeps_constraints and (words := _nearly_met(check)):
        return words, ()
    blamed = tuple(contacts[:1]) or colliding_pairs(scene, best)[:1]
    cause = ""
    if blamed:
        cause = f"in the postures tried {_with_hint(scene, blamed)}"
    elif not keeps_constraints:
        cause = f"in the postures tried {check.culprit}"
    if timed_out:
        headline = f"Undecided: out of time after {options.time_limit:g} s"
    else:
        after = f" after {counted(restarts, 'restart')}" if restarts else ""
        headline = f"Undecided: stalled{after}"
    if blamed and _has_doubtful_mesh(scene, blamed[0]):
        return Words(headline, cause, "repair the mesh, or move the target away from it"), blamed
    return Words(headline, cause, advice(scene, timed_out=timed_out)), blamed


def local_solver_stuck(check: Check, tolerance: float) -> Words:
    """Word the failure of method local, whose last posture gave `check`."""
    where = f"{length(check.position_error)} off, in a local minimum"
    if check.meets_targets(tolerance):
        where = f"where {check.culprit}"
    headline = f"Undecided: the local solver is stuck {where}"
    return Words(headline, "that proves nothing", "try auto or sdp")


def crashed(error: Exception) -> Words:
    """Word the verdict on a pose whose solve raised an unexpected error."""
    return Words("Undecided: IKSPARK failed", advice=f"please report this scene ({error!r})")


def outside_the_configuration(scene: Scene, posture: Posture) -> Words:
    """Word a scene that `posture` solves but for the scene's `configuration`."""
    known = label_margins(scene, posture)
    release = "release the configuration"
    advice = Clause(f"{release} by removing 'configuration'", release)
    if unknown := [label for label in scene.configuration if label not in known]:
        cause = f"this robot's geometry gives '{unknown[0]}' no meaning"
        return Words("Undecided: the kept configuration is not this arm's", cause, advice)
    kept, other = ", ".join(scene.configuration), ", ".join(labels_of(scene, posture))
    cause = f"no posture was found that is {kept}, but there is one that is {other}"
    return Words("Undecided: reached only in another configuration", cause, advice)


def barred_by_contact(scene: Scene) -> Explanation | None:
    """Word a collision that is there whatever the joints do; None if there is none."""
    if pairs := standing_contacts(scene):
        verb, where, advice = "seems to bar", "in every posture tried", how_to_allow(scene, pairs)
    elif pairs := contacts_at_targets(scene):
        verb, where = "bars", "at the target, whatever the posture"
        advice = how_to_allow(scene, pairs, "move the target")
    else:
        return None
    cause = f"{contacts_in_words(scene, pairs)} {where}"
    return Words(f"Undecided: a contact {verb} every posture", cause, advice), pairs


def advice(scene: Scene, *, timed_out: bool) -> str:
    """Say what to try after a search that found neither a posture nor a proof."""
    if unlimited := unlimited_prismatic_joints(scene):
        travel = f"{quoted(unlimited)} {'has' if len(unlimited) == 1 else 'have'} unlimited travel"
        them = "it" if len(unlimited) == 1 else "them"
        return f"nothing can be proved while {travel}, so give {them} 'limits'"
    if timed_out:
        return "try a longer time limit"
    return "a stall proves nothing, so try more restarts or another seed"


def unlimited_prismatic_joints(scene: Scene) -> tuple[str, ...]:
    """Return the unbounded prismatic joints that move a constraint. No certificate can pass one."""
    mechanism = mechanism_of(scene.robot, scene.locked)
    links = scene.constrained_links
    names = []
    for index in mechanism.with_ancestors(mechanism.frames[link][0] for link in links):
        body = mechanism.bodies[index]
        lower, upper = body.value_range(mechanism.lower, mechanism.upper)
        if body.joint.kind == "prismatic" and math.isinf(upper - lower):
            names.append(body.joint.mimic.leader if body.joint.mimic else body.joint.name)
    return tuple(dict.fromkeys(names))


def _has_doubtful_mesh(scene: Scene, pair: NamePair) -> bool:
    """Whether the pair has a mesh whose unclear interior bars postures, but proves nothing."""
    model = collision_model(scene)
    things = (piece for piece in model.pieces if piece.link is None or isinstance(piece, HeldPiece))
    return any(is_doubtful(piece) and model.key_of(piece) in pair for piece in things)


def _nearly_met(check: Check) -> Words | None:
    """Word an error no larger than a typed target's rounding; None if it is larger."""
    if max(check.position_error, check.rotation_error) > ROUNDING:
        return None
    error = f"{short_number(check.position_error)} m and {short_number(check.rotation_error)} rad"
    tolerate = "if the target was rounded, allow it a tolerance"
    return Words(f"Undecided: missed by only {error}", advice=tolerate)


def _with_hint(scene: Scene, pairs: Sequence[NamePair]) -> str:
    words = contacts_in_words(scene, pairs)
    if not is_between_links(scene, pairs[0]):
        return words
    # Some makers' shapes overlap at a bent joint, and only their SRDF says that they may.
    needs_srdf = not scene.robot.has_srdf and all(name in scene.robot.links for name in pairs[0])
    other_way = " or give the robot's SRDF" if needs_srdf else ""
    return f"{words} (if they may touch, allow that contact{other_way})"
