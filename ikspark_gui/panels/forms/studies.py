"""A study's layout as numbers."""

import math
from dataclasses import replace
from typing import Any

from ikspark.model.scene import Scene
from ikspark.model.transforms import Vec3
from ikspark_gui.panels.forms.fields import TINY, Binding, Fields, part_of

_MOST_POSES = 100_000
_ORIENTATIONS = {"target": "As the target", "any": "Any"}
_SIDES = {"top": "Upper faces", "sides": "Upright faces", "all": "All faces"}
_AXES: dict[Vec3, str] = {
    (0.0, 0.0, 1.0): "+z",
    (0.0, 0.0, -1.0): "-z",
    (1.0, 0.0, 0.0): "+x",
    (-1.0, 0.0, 0.0): "-x",
    (0.0, 1.0, 0.0): "+y",
    (0.0, -1.0, 0.0): "-y",
}


def structure_of(scene: Scene, index: int) -> object:
    """Return all that decides which fields a study's form has."""
    study = scene.studies[index]
    return study.grid is None, study.surface is None, [target.link for target in scene.targets]


def study_form(fields: Fields) -> None:
    """Build the form of a study: where its poses lie, and how the tool must be turned there."""
    form, study, targets = fields.form, fields.item, fields.session.scene.targets
    form.text("Name", *fields.own("name"))
    if study.grid is not None:
        _grid_rows(fields, fields.own("grid"))
        own = "Pointing down into it"
    elif study.surface is not None:
        _surface_rows(fields, fields.own("surface"))
        own = "Pointing at the surface"
    else:
        form.note(
            lambda: f"A table of {len(fields.item.table.poses):,} poses." if study.table else ""
        )
        own = "As in the table"
    form.choice(
        "Tool", {"own": own} | _ORIENTATIONS, *fields.own("orientation"), "The tool's orientation."
    )
    form.choice(
        "Tool axis",
        _AXES,
        *fields.own("tool_axis"),
        "The axis of the tool frame that it points along.",
    )
    if study.surface is None:
        tip = "As a suction cup or a drill may. Otherwise the whole orientation counts."
        form.check("The tool may spin about its axis", *fields.own("spin"), tip)
    if len(targets) > 1:
        links = {index: f"{index}: {target.link}" for index, target in enumerate(targets)}
        form.choice("Target", links, *fields.own("target"), "The target that visits the poses.")


def _grid_rows(fields: Fields, grid: Binding) -> None:
    get, put = grid

    def put_counts(typed: Any) -> None:
        """Set the grid's counts. A first extra layer is spaced as the rows are."""
        old, counts = get(), tuple(max(1, round(count)) for count in typed)
        if math.prod(counts) > _MOST_POSES:
            fields.session.notices.tell(
                f"A grid in the window holds at most {_MOST_POSES:,} poses."
            )
            fields.form.refresh()
        elif counts[2] > 1 and not old.size[2]:
            pitch = round(old.size[0] / old.counts[0], 3)
            center = old.center + old.pose[:3, 2] * pitch * (counts[2] - 1) / 2
            size = (*old.size[:2], pitch * counts[2])
            put(replace(old, counts=counts, size=size, center=center))
        else:
            put(replace(old, counts=counts))

    form = fields.form
    form.vector("Poses along x, y, z", "count", lambda: get().counts, put_counts, low=1)
    tip = "Each pose lies at the centre of its cell, so the pitch is the size over the count."
    form.vector("Size x, y, z", "length", *part_of(grid, "size"), tip, low=0)
    form.vector("Centre x, y, z", "length", *part_of(grid, "center"))
    fields.orientation("Roll, pitch, yaw", *part_of(grid, "quat_xyzw"))


def _surface_rows(fields: Fields, surface: Binding) -> None:
    form = fields.form
    form.choice("Faces", _SIDES, *part_of(surface, "side"))
    form.number("Spacing", "length", *part_of(surface, "spacing"), ends=(TINY, 1000))
    tip = "From the surface to the tool frame."
    form.number("Stand-off", "length", *part_of(surface, "standoff"), tip, ends=(-1000, 1000))
