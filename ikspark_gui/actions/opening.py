"""Opening scenes, robots and runs.

Reading happens off the UI thread, and the open scene stays as it was if it fails.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ikspark.editing.first_scene import first_scene
from ikspark.formats.robots.catalogue import is_catalogue_name
from ikspark.formats.scenes.run_file import Recording
from ikspark.model.scene import Scene
from ikspark_gui.actions.dialogs import ROBOT_FILES, Dialogs
from ikspark_gui.actions.importing import Importer
from ikspark_gui.actions.open_request import OpenRequest
from ikspark_gui.actions.preparing import prepare
from ikspark_gui.actions.questions import ask_about
from ikspark_gui.actions.recent_files import RecentFiles
from ikspark_gui.actions.robot_list import RobotList
from ikspark_gui.actions.saving import Saver
from ikspark_gui.state.session import Session


class Opener:
    """Opens files and bundled scenes, after asking about unsaved changes."""

    def __init__(
        self, session: Session, dialogs: Dialogs, importer: Importer, saver: Saver
    ) -> None:
        self._session, self._dialogs, self._saver = session, dialogs, saver
        self.other_kinds: dict[str, Callable[[str], object]] = {}  # who opens a file, by its ending
        self._latest: object = None
        self._importer, self.recent = importer, RecentFiles(session)

    def choose(self, filters: str) -> None:
        """Ask for a file, and open it."""
        self._dialogs.open_file("Open", filters, lambda path: self.open(str(path)))

    def choose_robot(self) -> None:
        """Show the list of the robots that have names, from which a file can be chosen too."""
        own = partial(self.choose, ROBOT_FILES)
        RobotList(self._dialogs.parent, self.open_robot, own).open()

    def choose_package(self) -> None:
        self._dialogs.open_folder("The package's folder", lambda path: self.open(str(path)))

    def open(
        self, source: str, *, allow_xacro: bool = False, xacro_args: dict[str, str] | None = None
    ) -> None:
        """Open a file by its path, or a bundled scene or robot by its name."""
        if open_other := self.other_kinds.get(Path(source).suffix.lower()):
            open_other(source)
        else:
            self._saver.before_losing_changes(
                lambda: self._read(OpenRequest(source, allow_xacro, xacro_args or {}))
            )

    def open_robot(self, name: str) -> None:
        """Open an empty scene for a robot that has a name, even if an example has its name."""
        self._saver.before_losing_changes(lambda: self._read(OpenRequest(name, robot_alone=True)))

    def start_afresh(self) -> None:
        """Open an empty scene for the robot on screen."""
        robot = self._session.scene.robot.published
        self.load("Clearing the scene…", lambda: first_scene(robot), self._session.open)

    def recover(self, file: Path, origin: Path | None, then: Callable[[], object]) -> None:
        """Open an autosaved copy of the scene file `origin`, and then call `then`."""
        request = OpenRequest(str(file), recovered=then, origin=origin)
        self._saver.before_losing_changes(lambda: self._read(request))

    def load(self, label: str, work: Callable[[], Any], done: Callable[[Any], object]) -> None:
        """Run `work` off the UI thread, and give its result to `done`, which replaces the scene."""
        self._saver.before_losing_changes(lambda: self._load(label, work, done))

    def _load(
        self,
        label: str,
        work: Callable[[], Any],
        done: Callable[[Any], object],
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """Load in the background. The newest request wins; edits made meanwhile are asked about."""
        self._latest = ticket = object()
        before = self._session.scene

        def deliver(loaded: Any) -> None:
            if self._latest is ticket and self._session.scene is before:
                done(loaded)
            elif self._latest is ticket:
                self._saver.before_losing_changes(lambda: done(loaded))

        self._session.tasks.run(label, work, deliver, failed)

    def _read(self, request: OpenRequest) -> None:
        def work() -> Scene | Recording:
            loaded = request.load()
            prepare(loaded if isinstance(loaded, Scene) else loaded.scene)
            return loaded

        def failed(error: Exception) -> None:
            if not ask_about(error, request, self._dialogs, self._read):
                self._session.notices.report(error)

        stamp = request.stamp()  # before reading, which may take long
        label = f"Opening {Path(request.source).name}…"
        self._load(
            label,
            work,
            lambda loaded: self._show(request, loaded, stamp),
            failed,
        )

    def _show(self, request: OpenRequest, loaded: Scene | Recording, stamp: object) -> None:
        session, path = self._session, Path(request.source).absolute()
        if isinstance(loaded, Recording):
            session.replay(loaded)
        else:
            own_file = not (request.is_robot or request.is_bundled or request.recovered)
            session.open(loaded, path if own_file and not request.is_pack else request.origin)
            session.document.stamp = stamp
            session.document.is_example = request.is_bundled and not request.is_robot
        if (
            request.robot_file
            or request.recovered
            or (request.package_files and not request.is_robot)
        ):
            session.document.history.resetClean()
        if request.recovered:
            request.recovered()
        elif not request.is_bundled:
            self.recent.remember(path)
        if request.is_robot and (is_catalogue_name(request.source) or not request.robot_alone):
            target = session.scene.targets[0]
            only = (
                "" if target.quat_xyzw else " Its position only, as it has fewer than six freedoms."
            )
            session.notices.tell_until_edit(
                f"The target is for the link '{target.link}'.{only}",
                ("Choose another…", self._importer.choose_tip),
            )
        self._importer.mention_problems()
