"""What it would cost to prove that Dietmaier's platform has no more than its 40 assembly modes.

Run as `python -m benchmarks.dietmaier`. It is a branch and bound in floating point, which writes no
certificate. Five angles place the platform: the first leg's bearing and elevation, and three Euler
angles. No leg's spin counts. Each other leg's error is affine in every angle's cosine and sine, so
over a case the five errors lie in the convex hull of 3^5 points, which must hold zero.
"""

import math
import time

import numpy as np
from scipy.optimize import nnls
from scipy.spatial.transform import Rotation

import ikspark
from ikspark.model.transforms import Array
from ikspark.postures.listing import list_postures

_QUARTERS = np.array([4, 2, 4, 2, 4])  # of a turn, in each angle's range
_NEWTON_REACH = 4.0  # radians, times the inverse of a mode's condition number: an estimate
_BATCH = 500


class _Platform:
    def __init__(self) -> None:
        self.scene = scene = ikspark.load_scene("stewart_forty_modes")
        self._feet = np.array(
            [scene.robot.joints[f"leg{k}_foot"].origin[:3, 3] for k in range(2, 7)]
        )
        self._heads = np.array([loop.to_offset.position for loop in scene.all_closures])
        self._lengths = np.array([scene.locked[f"leg{k}"] for k in range(1, 7)])
        self._samples = np.array(
            [self.errors(np.multiply(k, math.pi / 2)) for k in np.ndindex(*[3] * 5)]
        )

    def errors(self, angles: Array) -> Array:
        """Return the errors in the squared lengths of legs 2 to 6."""
        origin = Rotation.from_euler("ZY", angles[:2]).apply([self._lengths[0], 0, 0])
        heads = origin + Rotation.from_euler("ZYX", angles[2:]).apply(self._heads)
        return np.square(heads - self._feet).sum(axis=1) - self._lengths[1:] ** 2

    def modes(self) -> tuple[Array, Array]:
        """Return the listed modes' angles (40, 5), and their condition numbers."""
        modes, conditions = [], []
        for entry in list_postures(self.scene).valid:
            pose = self.scene.robot.link_poses(entry.joints)["platform"]
            x, y, z = pose[:3, 3] / self._lengths[0]
            turn = Rotation.from_matrix(pose[:3, :3]).as_euler("ZYX")
            modes.append(mode := np.array([math.atan2(y, x), -math.asin(z), *turn]))
            rates = [
                self.errors(mode + step) - self.errors(mode - step) for step in 1e-6 * np.eye(5)
            ]
            conditions.append(np.linalg.cond(rates))
        return np.array(modes), np.array(conditions)

    def may_hold_a_mode(self, lower: Array, widths: Array) -> list[bool]:
        """For each case with those lower ends (n, 5), whether its hull holds zero."""
        points = np.broadcast_to(self._samples, (len(lower), *self._samples.shape))
        for low, width in zip(lower.T, widths, strict=True):
            z = np.exp(1j * (low[:, None] + width * np.array([0, 0.5, 1]))) / (
                1,
                math.cos(width / 2),
                1,
            )
            weights = np.stack([1 + z.real - z.imag, 2 * z.imag, 1 - z.real - z.imag], axis=2) / 2
            points = (
                (weights @ points.reshape(len(z), 3, -1)).reshape(len(z), 3, -1, 5).swapaxes(1, 2)
            )
        hulls, wanted = points.reshape(len(lower), -1, 5), np.eye(6)[5]
        systems = (np.vstack([hull.T / np.abs(hull).max(), np.ones(len(hull))]) for hull in hulls)
        return [nnls(system, wanted, maxiter=2000)[1] < 1e-7 for system in systems]


def main() -> None:
    platform, widths, closed = _Platform(), np.full(5, math.pi / 2), 0
    (modes, conditions), began = platform.modes(), time.process_time()
    lower = (np.array(list(np.ndindex(*_QUARTERS))) - _QUARTERS / 2) * widths
    while len(lower):
        batches = np.array_split(lower, math.ceil(len(lower) / _BATCH))
        is_open = np.concatenate([platform.may_hold_a_mode(batch, widths) for batch in batches])
        apart = np.abs((lower[:, None] + widths / 2 - modes + math.pi) % math.tau - math.pi)
        reaches = apart.max(axis=2) + widths.max() / 2
        is_open &= ~(reaches < np.minimum(_NEWTON_REACH / conditions, 0.05)).any(axis=1)
        closed, k = closed + int(np.count_nonzero(~is_open)), widths.argmax()
        widths[k] /= 2
        lower = np.vstack([lower[is_open], lower[is_open] + widths * np.eye(5)[k]])
    print(f"{len(modes)} modes, with condition numbers up to {conditions.max():.1e}.")
    print(f"{closed} cases in {time.process_time() - began:.0f} CPU seconds; none was left open.")


if __name__ == "__main__":
    main()
