"""Asking for what a file needs before it can be opened."""

import shlex
from collections.abc import Callable
from dataclasses import replace

from ikspark.errors import InputError
from ikspark.formats.robots.loading import RobotNotFound
from ikspark.formats.robots.moveit_package import AmbiguousPackage
from ikspark.formats.robots.xacro_files import XacroFailed, XacroNeedsConsent, parse_arguments
from ikspark_gui.actions.dialogs import ROBOT_FILES, Dialogs
from ikspark_gui.actions.downloading import Download, NotDownloaded
from ikspark_gui.actions.gallery import GalleryMissing, offer_install
from ikspark_gui.actions.open_request import OpenRequest
from ikspark_gui.widgets.text import ask


def ask_about(
    error: Exception, request: OpenRequest, dialogs: Dialogs, read: Callable[[OpenRequest], None]
) -> bool:
    """Ask the user for what is lacking, and `read` again. Returns False if nothing can help."""
    parent = dialogs.parent
    if isinstance(error, NotDownloaded):
        Download(parent, error.reference, lambda: read(request))
    elif not parent.property("attended"):
        return False
    elif isinstance(error, GalleryMissing):
        offer_install(parent, error, lambda: read(request))
    elif isinstance(error, XacroNeedsConsent):
        text = (
            f"This scene's robot is the xacro file {error.path}.\n\nExpanding it evaluates "
            "the expressions in it. Do so only if you trust where it came from."
        )
        ask(
            parent,
            "Expand xacro?",
            text,
            [("Expand", lambda: read(replace(request, allow_xacro=True)))],
        )
    elif isinstance(error, XacroFailed) and error.declared:
        dialog = dialogs.value_dialog(
            "xacro arguments", f"{error}\n\nArguments, as NAME:=VALUE with spaces between:"
        )
        dialog.setTextValue(
            shlex.join(f"{name}:={value}" for name, value in request.xacro_args.items())
        )
        dialog.textValueSelected.connect(
            lambda text: read(replace(request, xacro_args=_arguments(text)))
        )
        dialog.open()
    elif isinstance(error, AmbiguousPackage):
        files, key = dict(zip(error.labels, error.candidates, strict=True)), error.key
        text = f"Which {key.upper()} of the package '{error.folder.name}' describes the robot?"
        dialog = dialogs.value_dialog(f"Choose the {key.upper()}", text)
        dialog.setComboBoxItems(list(files))
        dialog.setOption(dialog.InputDialogOption.UseListViewForComboBoxItems)
        dialog.textValueSelected.connect(
            lambda label: read(
                replace(request, package_files=request.package_files | {key: files[label]})
            )
        )
        dialog.open()
    elif isinstance(error, RobotNotFound) and not request.is_robot:

        def find() -> None:
            dialogs.open_file(
                "Find the scene's robot",
                ROBOT_FILES,
                lambda file: read(replace(request, robot_file=file)),
            )

        ask(parent, "The robot is missing", str(error), [("Find it…", find)])
    else:
        return False
    return True


def _arguments(text: str) -> dict[str, str]:
    try:
        return parse_arguments(shlex.split(text))
    except ValueError as error:
        raise InputError(f"The xacro arguments cannot be read: {error}") from None
