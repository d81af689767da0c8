"""Commands that keep the arm in one configuration, such as elbow up. Each is one undo step."""

from dataclasses import replace

from ikspark.model.configuration import labels_of
from ikspark.model.scene import Label
from ikspark_gui.state.session import Session


def on_screen(session: Session) -> tuple[Label, ...]:
    """Return the labels of the posture on screen; none for a robot that has none."""
    return labels_of(session.scene, session.document.posture)


def can_keep(session: Session) -> bool:
    """Return whether there is a configuration to keep, or one to release."""
    return bool(session.scene.configuration or on_screen(session))


def keep(session: Session, labels: tuple[Label, ...]) -> None:
    """Keep the arm to those labels; with none, release it."""
    text = "Keep the configuration" if labels else "Release the configuration"
    session.document.edit(replace(session.scene, configuration=labels), text)


def toggle(session: Session) -> None:
    """Keep the configuration on screen, or release the one that is kept."""
    keep(session, () if session.scene.configuration else on_screen(session))
