"""Asking Qt what it can draw with. A bad driver crashes here, so this runs in its own process."""

import json
from typing import Any

from PySide6.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext, QSurfaceFormat

_NEEDED = (3, 2)  # by VTK
_GL_RENDERER, _GL_VERSION = 0x1F01, 0x1F02


def _opengl(version: tuple[int, int], profile: QSurfaceFormat.OpenGLContextProfile) -> str | None:
    """The renderer's name and version, if it offers that version or a later one."""
    wanted = QSurfaceFormat()
    wanted.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    wanted.setProfile(profile)
    wanted.setVersion(*version)
    context, surface = QOpenGLContext(), QOffscreenSurface()
    context.setFormat(wanted)
    if not context.create():
        return None
    given = context.format()  # Qt settles for less than it was asked for, without saying so
    surface.setFormat(given)
    surface.create()
    if (given.majorVersion(), given.minorVersion()) < version or context.isOpenGLES():
        return None
    if not context.makeCurrent(surface):
        return None
    ask = context.functions().glGetString
    description = f"{ask(_GL_RENDERER)}, OpenGL {ask(_GL_VERSION)}"
    context.doneCurrent()
    return description


def survey() -> dict[str, Any]:
    """The fields of a `Graphics`, for the running Qt application."""
    profiles = QSurfaceFormat.OpenGLContextProfile
    modern = _opengl(_NEEDED, profiles.CoreProfile)
    screens = (
        f"{screen.size().width()} x {screen.size().height()} at scale {screen.devicePixelRatio():g}"
        for screen in QGuiApplication.screens()
    )
    return {
        "is_usable": modern is not None,
        "renderer": modern or _opengl((1, 0), profiles.NoProfile) or "no OpenGL",
        "window_system": QGuiApplication.platformName(),
        "screens": "; ".join(screens),
    }


def print_survey() -> None:
    """Print the survey as one line of JSON, for the process that started this one."""
    application = QGuiApplication([])
    print(json.dumps(survey()), flush=True)
    application.shutdown()
