"""Each picture's name in a lesson file, its title, and its class."""

from ikspark_gui.figures.direction import Direction
from ikspark_gui.figures.elbows import Elbows, MixedDirections
from ikspark_gui.figures.figure import Figure
from ikspark_gui.figures.landscape import Landscape
from ikspark_gui.figures.matrix import PointAndMatrix, Push
from ikspark_gui.figures.share import Share
from ikspark_gui.figures.workspaces import NestedWorkspaces, Workspaces

FIGURES: dict[str, tuple[str, type[Figure]]] = {
    "landscape": ("The miss, by angles", Landscape),
    "elbows": ("Mixing angles", Elbows),
    "mixture": ("Mixing directions", MixedDirections),
    "matrix": ("A point and its matrix", PointAndMatrix),
    "push": ("The fixed trace", Push),
    "workspace": ("Real and relaxed reach", Workspaces),
    "nested": ("Tighter and tighter", NestedWorkspaces),
    "direction": ("A proof by hand", Direction),
    "share": ("The share c", Share),
}
