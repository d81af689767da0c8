"""Starting a study, and writing its report."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from ikspark.errors import InputError
from ikspark.formats.studies.pose_file import PoseFile, read_poses
from ikspark.formats.studies.report import report_lines
from ikspark.formats.studies.verdict_table import StudyRun, verdict_lines
from ikspark.formats.text.files import write_atomically
from ikspark.model.ros_frames import require_world_frame
from ikspark.model.scene import Scene
from ikspark.model.study import Table
from ikspark.studies.first_study import blank_study, slice_study
from ikspark.studies.verdicts import cell_of, study_and_poses
from ikspark_gui.actions.dialogs import Dialogs
from ikspark_gui.actions.scene_commands import add_target
from ikspark_gui.state.session import Session
from ikspark_gui.state.study_edits import add_study, studied_target
from ikspark_gui.viewport.view import View

TABLE_ENDINGS = (".csv", ".tsv")
_MOST_CHARACTERS = 16_000_000  # of the tables in a scene, whose file must stay under its limit
_CHARACTERS_PER_NUMBER = 21


def _has_a_target(session: Session) -> bool:
    """Give the scene a target if it has none, and return whether a study can be added."""
    if session.document.is_held:
        session.notices.ask_for_an_answer()
        return False
    if not session.scene.targets:
        add_target(session)
    return bool(session.scene.targets)


def draw_study(session: Session, view: View, tool: str) -> None:
    """Take up the tool of that name."""
    if _has_a_target(session):
        view.use_tool(tool)


def add_slice(session: Session, normal_axis: int) -> None:
    """Add a reachability slice through the selected target, across one of the world's axes."""
    if _has_a_target(session):
        document = session.document
        add_study(document, slice_study(session.scene, studied_target(document), normal_axis))


def _read_table(path: Path, scene: Scene) -> tuple[PoseFile, Table]:
    poses = read_poses(path)
    require_world_frame(scene.robot, poses)
    table = poses.table()
    size = sum(_characters(study.table) for study in scene.studies if study.table)
    if size + _characters(table) > _MOST_CHARACTERS:
        raise InputError(
            f"{path}: its {len(poses):,} poses are too many to save with this scene. Run it from a "
            "terminal instead: ikspark study SCENE POSES.csv --report REPORT.html"
        )
    return poses, table


def _characters(table: Table) -> int:
    """Estimate the length of a table in a scene file."""
    size = _CHARACTERS_PER_NUMBER * sum(map(len, table.poses)) + sum(map(len, table.names))
    return size + sum(len(text) + 4 for notes in table.notes for text in notes)


def open_table(session: Session, path: Path) -> None:
    """Add the poses of a CSV file to the scene, as a study."""
    scene = session.scene

    def add(read: tuple[PoseFile, Table]) -> None:
        poses, table = read
        if _has_a_target(session):
            study = blank_study(session.scene, studied_target(session.document), path.stem)
            has_axis = session.scene.targets[study.target].axis is not None
            study = replace(study, table=table, orientation="own", spin=has_axis)
            if poses.is_export:  # which must ask the same question again
                asked = study_and_poses(session.scene, poses)[0]
                study = replace(asked, name=study.name, table=table)
                cell_of(session.scene, study)
            add_study(session.document, study)
            if poses.notices:
                session.notices.tell(" ".join(poses.notices))

    session.tasks.run(f"Reading {path.name}…", lambda: _read_table(path, scene), add)


def choose_table(session: Session, dialogs: Dialogs) -> None:
    kinds = "Tables (*.csv *.CSV *.tsv *.txt)"
    dialogs.open_file("Open a table of poses", kinds, lambda path: open_table(session, path))


def has_verdicts(session: Session) -> bool:
    results = session.studies.results
    return bool(results and results.findings and results.findings.statuses.any())


def _write(
    session: Session,
    path: Path,
    lines: Callable[[StudyRun], Iterator[str]],
    then: Callable[[], object],
) -> None:
    """Write a file about the study as it stands now, off the UI thread."""
    results = session.studies.results
    if results is None or results.layout is None or results.findings is None:
        session.notices.tell("The study has no verdicts yet, so nothing was written.")
        return
    findings = copy(results.findings)  # it may still be growing
    findings.statuses, findings.notices = findings.statuses.copy(), findings.notices.copy()
    run = StudyRun(results.scene, results.study, results.layout, results.layout.columns, findings)

    def done(_: object) -> None:
        session.notices.saved.emit(path)
        then()

    session.tasks.run("Writing…", lambda: write_atomically(path, lines(run)), done)


def save_report(session: Session, dialogs: Dialogs) -> None:
    def chosen(path: Path) -> None:
        def show() -> None:
            QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))

        if path.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"{path}: the name must end in .html.")
        said = f"The report is in {path.name}."
        _write(session, path, report_lines, lambda: session.notices.tell(said, ("Open it", show)))

    dialogs.save_file("Save the report", {".html": "Web page"}, "report", chosen)


def export_verdicts(session: Session, dialogs: Dialogs) -> None:
    def chosen(path: Path) -> None:
        if path.suffix.lower() != ".csv":
            raise InputError(f"{path}: the name must end in .csv.")
        _write(session, path, verdict_lines, lambda: None)

    dialogs.save_file("Export the verdicts", {".csv": "CSV"}, "verdicts", chosen)
