"""The signed distance from a point to a box or a cylinder."""

from typing import Any

import numpy as np

_TINY = 1e-30  # keeps a direction where a length is zero


def box_distance(x: Any, y: Any, z: Any, half: Any, is_cylinder: Any) -> tuple[Any, Any, Any, Any]:
    """Return the signed distance of (x, y, z) from a box about the origin, and its unit gradient.

    The distance is negative inside. All is in the box's frame, and `half` holds its half-lengths.

    Where `is_cylinder` is 1 and not 0, the shape is the cylinder about z that fills the box.
    There are no branches, so the arguments may be arrays, or numbers in compiled code.
    """
    # Turned about its axis to face the point, a cylinder is as far away as its box.
    radial = np.sqrt((x + _TINY) ** 2 + y * y) + _TINY**2
    cosine, sine = 1 + is_cylinder * ((x + _TINY) / radial - 1), is_cylinder * y / radial
    x, y = cosine * x + sine * y, cosine * y - sine * x
    a, b, c = np.abs(x) - half[0], np.abs(y) - half[1], np.abs(z) - half[2]
    depth = np.minimum(np.maximum(np.maximum(a, b), c), 0.0)
    # Outside, the way out is from the nearest point. Inside, it is through the nearest face.
    a = np.maximum(a - depth + _TINY, 0.0)
    b = np.maximum(b - depth + _TINY, 0.0)
    c = np.maximum(c - depth + _TINY, 0.0)
    length = np.sqrt(a * a + b * b + c * c)
    a, b, c = np.copysign(a / length, x), np.copysign(b / length, y), np.copysign(c / length, z)
    return length + depth, cosine * a - sine * b, sine * a + cosine * b, c
