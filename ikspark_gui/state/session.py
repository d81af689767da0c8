"""The state of one window, which every widget is given and watches."""

from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal

from ikspark.formats.scenes.run_file import Recording
from ikspark.formats.scenes.scene_file import load_scene
from ikspark.model.items import Posture
from ikspark.model.scene import Scene
from ikspark_gui.jobs.tasks import Tasks
from ikspark_gui.look import Look
from ikspark_gui.state.assembly import Assembly
from ikspark_gui.state.display import Display, Shown
from ikspark_gui.state.document import Document
from ikspark_gui.state.notices import Notices
from ikspark_gui.state.posture_choices import PostureChoices
from ikspark_gui.state.proof_view import ProofView
from ikspark_gui.state.solving import Solving
from ikspark_gui.state.study_runner import StudyRunner
from ikspark_gui.state.timeline import Timeline

FIRST_SCENE = "sawyer_boxes"


class Session(QObject):
    """Makes the parts of the state and connects them. Each part has one job.

    `document` is the scene, `solving` finds its verdict, `timeline` holds the iterates,
    `display` says what is drawn, and `notices` carries messages to the user.
    """

    acted = Signal(str)  # something that the user did, for lessons to notice

    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.settings, self.look, self.notices = settings, Look(settings), Notices()
        self.document = document = Document(load_scene(FIRST_SCENE))
        document.is_example = True
        self.timeline, self.proof, report = Timeline(), ProofView(), self.notices.report
        self.tasks = Tasks(report)
        self.studies = StudyRunner(document, report)
        self.postures = PostureChoices(document, self.timeline, report)
        self.assembly = Assembly(document, self.timeline, report)
        self.solving = Solving(
            document, self.timeline, self.proof, self.postures, self.notices, self.look
        )
        self.display = Display(document, self.timeline, self.solving)
        self.solving.acted.connect(self.acted)
        self.solving.stopped.connect(self.studies.stop)
        self.studies.previewed.connect(self._preview_pose)
        document.gesture_begun.connect(self.tasks.hold)
        document.gesture_ended.connect(self.tasks.release)
        document.refused.connect(self.notices.ask_for_an_answer)
        self._choose_layers()

    @property
    def scene(self) -> Scene:
        return self.document.scene

    @property
    def is_idle(self) -> bool:
        """Whether nothing at all is being solved, loaded or played."""
        is_busy = self.solving.is_busy or self.timeline.playing or self.studies.doing
        return (
            not is_busy and self.tasks.is_idle and self.postures.is_idle and self.assembly.is_idle
        )

    def open(self, scene: Scene, path: Path | None = None, *, solve: bool = True) -> None:
        """Show another scene. `path` is its file, if Save may write there."""
        self.document.cancel_gesture()
        self.display.pin(None)
        self.solving.open(scene, path)
        self._choose_layers()
        if solve:
            self.solving.solve_opened_scene()

    def replay(self, recording: Recording) -> None:
        """Open a stored run and play it, without solving."""
        self.open(recording.scene, solve=False)
        self.solving.replay(recording)

    def _preview_pose(self, posture: Posture | None) -> None:
        """Show the posture of a study's pose, and leave the scene's path as it is."""
        if posture is not None:
            self.display.show_instead(Shown(self.scene.robot.link_poses(posture), posture, False))
        text = "The target stays at the end of its path."
        self.notices.tell_until_edit(text, ("Clear the path and go to this pose", self._go_to_pose))

    def _go_to_pose(self) -> None:
        if self.studies.chosen is not None:
            self.studies.go_to(self.studies.chosen, clears_path=True)

    def _choose_layers(self) -> None:
        scene = self.scene
        # A grasp is crowded enough without its spheres and regions.
        self.look.set(
            "spheres",
            bool(scene.obstacles or scene.regions)
            and not scene.contacts
            and bool(scene.spheres or not scene.uses_shapes),
        )
        self.look.set("regions", not scene.contacts)

    def shut_down(self) -> None:
        self.document.cancel_gesture()
        self.solving.shut_down()
        self.studies.shut_down()
        self.postures.shut_down()
        self.assembly.shut_down()
        self.tasks.shut_down()
