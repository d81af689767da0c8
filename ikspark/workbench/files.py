"""Reading and writing, for the window."""

from ikspark.formats import exports, imports
from ikspark.formats.curobo import spheres_yaml
from ikspark.formats.files import read_text, write_atomically
from ikspark.formats.imports import Imported, import_exempt_pairs, import_obstacles, import_start
from ikspark.formats.json_files import Place, parse_json
from ikspark.formats.posture_set import PostureSet
from ikspark.formats.robots import GALLERY, RobotNotFound, is_robot_name, load_robot
from ikspark.formats.run_file import ENDING, Recording, load_run, save_run
from ikspark.formats.scene_file import (
    example_titles,
    examples,
    first_fault,
    load_scene,
    read_scene,
    save_scene,
    scene_from_data,
)
from ikspark.formats.tables import csv_text
from ikspark.formats.xacro_files import XacroFailed, XacroNeedsConsent, parse_arguments
from ikspark.formats.yaml_files import parse_yaml, yaml_line_of

__all__ = [
    "ENDING",
    "GALLERY",
    "Imported",
    "Place",
    "PostureSet",
    "Recording",
    "RobotNotFound",
    "XacroFailed",
    "XacroNeedsConsent",
    "csv_text",
    "example_titles",
    "examples",
    "exports",
    "first_fault",
    "import_exempt_pairs",
    "import_obstacles",
    "import_start",
    "imports",
    "is_robot_name",
    "load_robot",
    "load_run",
    "load_scene",
    "parse_arguments",
    "parse_json",
    "parse_yaml",
    "read_scene",
    "read_text",
    "save_run",
    "save_scene",
    "scene_from_data",
    "spheres_yaml",
    "write_atomically",
    "yaml_line_of",
]
