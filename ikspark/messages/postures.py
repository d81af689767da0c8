"""The tally that ends a verdict when several postures were asked for."""

from ikspark.checking.completeness import width_in_words
from ikspark.model.phrases import counted
from ikspark.model.scene import Scene


def so_many_of(count: int, wanted: int) -> str:
    """Word a list that was to have `wanted` postures."""
    return f"{count} of the {wanted} distinct postures asked for were found"


def complete(scene: Scene, count: int, width: float) -> str:
    """Word a list that is proved complete, with boxes of that width."""
    these = f"these {count} postures are all there are" if count > 1 else "it is the only posture"
    return f"{these} (proved, to within {width_in_words(scene, width)} in each joint)"


def complete_at_rest(count: int) -> str:
    """Word a list that is complete only while the robot's stiff springs are at rest."""
    return unproved(count, "bending a spring could give others")


def with_windings(count: int, *, is_cut: bool) -> str:
    """Word what follows the tally once each posture is listed at every whole turn."""
    if is_cut:
        return f"; of their windings only the first {count} are listed"
    return f"; with every whole turn that the limits allow, that makes {count}"


def unproved(count: int, why_not: str) -> str:
    """Word a finite list that is not proved complete."""
    return f"{counted(count, 'posture')} found, with no proof that there are no more: {why_not}"


def infinitely_many(count: int, *, is_singular: bool, are_families: bool) -> str:
    """Word a list of samples from a continuum, or of one posture from each curve of them."""
    cause = "the pose is singular" if is_singular else "the robot is redundant"
    given = f"{counted(count, 'sample')} of them"
    if are_families:
        given = f"one from each of the {count} families found" if count > 1 else "one family found"
    return f"{cause}, so there are infinitely many postures: {given}"
