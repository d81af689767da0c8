"""Checked proofs, kept to be tried on other targets.

A target enters a leaf only through the constant of its weighted sum, and linearly. Moving it by
d lowers the leaf's checked bound by exactly weights . d, so a try costs a dot product a leaf.
"""

from collections.abc import Callable

import numpy as np

from ikspark.checking.certificates import (
    allowed_by_equalities,
    is_linear_in_targets,
    leaves_of,
    proof_shown,
    weight_sizes,
)
from ikspark.checking.statement import slack_of, target_entry
from ikspark.checking.untestable import doubts_of
from ikspark.geometry.collision_model import collision_model
from ikspark.model.result import Certificate, Proof
from ikspark.model.scene import Scene
from ikspark.model.transforms import Array

_MOST = 200
_ROUNDING = 1e-9  # far more than the dot product can be off by


def _question(scene: Scene) -> object:
    """Return all that a proof rests on, but where the targets are."""
    tools = tuple(
        (t.link, t.offset, t.axis, t.tolerance, t.quat_xyzw is None) for t in scene.targets
    )
    return collision_model(scene), scene.locked, scene.contacts, tools


def _places(scene: Scene) -> Array:
    """Return twelve numbers for each target: its position, then the axes to match."""
    places = np.zeros((len(scene.targets), 4, 3))
    for place, target in zip(places, scene.targets, strict=True):
        axes = np.eye(3) if target.axis is None else np.array([target.axis])
        place[0], place[1 : 1 + len(axes)] = target.position, axes @ target.pose[:3, :3].T
    return places.ravel()


class KeptProof:
    """A certificate with its leaves' `bounds`, as the exact checker gave them for this scene."""

    def __init__(self, scene: Scene, certificate: Certificate, bounds: list[float]) -> None:
        self.certificate, leaves = certificate, list(leaves_of(certificate["tree"]))
        self.weights = np.zeros((len(leaves), 12 * len(scene.targets)))
        self._allowed = np.zeros(len(leaves))
        for row, leaf in enumerate(leaves):
            sizes = weight_sizes(leaf)
            self._allowed[row] = allowed_by_equalities(
                scene, slack_of(certificate["statement"]), sizes
            )
            for index in range(len(scene.targets)):
                for part, start in (("position", 12 * index), ("orientation", 12 * index + 3)):
                    weights = leaf["weights"].get(f"targets[{index}].{part}", ())
                    self.weights[row, start : start + len(weights)] = weights
        self._at_zero = bounds + self.weights @ _places(scene)

    def room(self, places: Array) -> Array:
        """Return, for places (..., 12 targets), how far the weakest leaf is from failing."""
        return (self._at_zero - self._allowed - places @ self.weights.T).min(axis=-1) - _ROUNDING

    def about(self, scene: Scene) -> tuple[Certificate, Proof]:
        """Return the certificate restated for a scene whose targets it covers."""
        statement = self.certificate["statement"] | {
            "targets": list(map(target_entry, scene.targets))
        }
        certificate = self.certificate | {"statement": statement}
        certificate.pop("barred", None)  # those were the postures of the other target
        bounds = self._at_zero - self.weights @ _places(scene)
        return certificate, proof_shown(scene, certificate, bounds.tolist())


class KeptProofs:
    """A store of proofs, which one thread may fill while another tries them."""

    def __init__(self, on_keep: Callable[[], None] = lambda: None) -> None:
        self._on_keep = on_keep
        self._kept: tuple[object, tuple[KeptProof, ...]] = None, ()

    def _for(self, scene: Scene) -> tuple[KeptProof, ...]:
        question, proofs = self._kept
        return proofs if proofs and question == _question(scene) and not doubts_of(scene) else ()

    def keep(self, scene: Scene, certificate: Certificate, bounds: list[float]) -> None:
        if is_linear_in_targets(certificate):
            proofs = (*self._for(scene), KeptProof(scene, certificate, bounds))
            self._kept = _question(scene), proofs[-_MOST:]
            self._on_keep()

    def covering(self, scene: Scene) -> tuple[Certificate, Proof] | None:
        """Return the kept proof with most room for this scene's targets, if any has room."""
        if not (proofs := self._for(scene)):
            return None
        places = _places(scene)
        best = max(proofs, key=lambda proof: float(proof.room(places)))
        return best.about(scene) if best.room(places) > 0 else None

    def rule_out(self, scene: Scene, target: int, positions: Array) -> Array:
        """Return which of these positions (n, 3) of one target some kept proof covers."""
        places = np.tile(_places(scene), (len(positions), 1))
        places[:, 12 * target : 12 * target + 3] = positions
        covered = np.zeros(len(positions), bool)
        for proof in self._for(scene):
            covered[~covered] = proof.room(places[~covered]) > 0
        return covered
