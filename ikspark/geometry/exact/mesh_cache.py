"""Keeping prepared meshes within a bound. One takes some hundred bytes of memory a triangle."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, TypeVar, cast

from ikspark import limits
from ikspark.geometry.exact.mesh_interior import MeshKind
from ikspark.geometry.exact.mesh_solid import MeshSolid
from ikspark.model.transforms import Array

Function = TypeVar("Function", bound=Callable[..., Any])
SPARE_TRIANGLES = 300_000  # in meshes that the present scene does not use, such as a robot's
_MOST_TRIANGLES = 2 * limits.TRIANGLES  # in all, for a program that reads scenes and solves none
_LEAST_WEIGHT = 200  # in triangles: what even the smallest mesh takes
_dependents: list[Any] = []
_meshes: OrderedDict[bytes, MeshSolid] = OrderedDict()  # the least recently wanted first
_lock = threading.Lock()
_has_grown = False


def cache_with_meshes(size: int) -> Callable[[Function], Function]:
    """Make an `lru_cache` whose keys or values refer to solids, as a collision model does.

    It is emptied when meshes are released, since it would otherwise keep them in memory.
    """

    def decorate(function: Function) -> Function:
        _dependents.append(cached := lru_cache(maxsize=size)(function))
        return cast(Function, cached)

    return decorate


def mesh_solid(vertices: Array, faces: Array, kind: MeshKind) -> MeshSolid:
    """Return the solid of those triangles, which is prepared once for each content."""
    global _has_grown
    key = hashlib.sha256(vertices.tobytes() + faces.tobytes() + kind.encode()).digest()
    if (solid := _meshes.get(key)) is None:
        solid, _has_grown = MeshSolid(vertices, faces, kind), True
    with _lock:
        solid = _meshes.setdefault(key, solid)
        _meshes.move_to_end(key)
    _release([solid], _MOST_TRIANGLES)
    return solid


def release_meshes(in_use: Callable[[], Iterable[object]], *, always: bool = False) -> None:
    """Forget the oldest meshes that are not `in_use`, beyond `SPARE_TRIANGLES` of them.

    Unless `always`, it acts only if a mesh has been prepared since it last did. So a part of the
    scene, such as a remedy leaves, does not cost the rest their meshes.
    """
    global _has_grown
    if always or _has_grown:
        solids, _has_grown = list(in_use()), False
        _release(solids, SPARE_TRIANGLES)


def _weight(solid: MeshSolid) -> int:
    return max(len(solid.faces), _LEAST_WEIGHT)


def _release(in_use: Iterable[object], most: int) -> None:
    kept = set(map(id, in_use))
    with _lock:
        spare = [key for key, solid in _meshes.items() if id(solid) not in kept]
        excess = sum(_weight(_meshes[key]) for key in spare) - most
        if excess <= 0:
            return
        while excess > 0:
            excess -= _weight(_meshes.pop(spare.pop(0)))
    for cache in _dependents:
        cache.cache_clear()
