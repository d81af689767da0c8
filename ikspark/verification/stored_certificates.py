"""Checking a certificate of any released version."""

from collections.abc import Iterator
from contextlib import contextmanager

from ikspark.checking.certificates import check_certificate
from ikspark.errors import InputError
from ikspark.geometry.collision_model import reread_meshes
from ikspark.model.result import Certificate, Proof
from ikspark.model.scene import Scene
from ikspark.proof.version_1 import multipliers


@contextmanager
def refusing() -> Iterator[None]:
    """Turn any error inside into an InputError that says the certificate does not hold."""
    try:
        yield
    except InputError as error:
        raise InputError(f"The certificate does not hold: {error}") from None
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        raise InputError(f"The certificate does not hold: it is malformed ({error!r}).") from None


def verify(scene: Scene, certificate: Certificate) -> Proof:
    """Check, with no conic solver, that a certificate proves a scene infeasible.

    Args:
        scene: The scene that the certificate is said to be about.
        certificate: A `Result.certificate` of any released version, or the same read from JSON.

    Returns:
        What the proof shows: its kind, its bound, and the limits, links and obstacles it needs.

    Raises:
        InputError: The certificate is malformed, its argument fails, or it is about another
            scene. One that only proves a list of postures complete is refused too: the command
            `ikspark verify` checks that, together with its list.
    """
    reread_meshes()
    with refusing():
        if certificate["version"] == 1:
            return multipliers.check_version_1(scene, certificate)
        return check_certificate(scene, certificate)
