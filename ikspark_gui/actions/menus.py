"""The menu bar."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QMenu

from ikspark.formats import imports
from ikspark.formats.robots import GALLERY
from ikspark.formats.run_file import ENDING
from ikspark.formats.scene_file import example_titles
from ikspark_gui.actions import editing, help_pages
from ikspark_gui.actions.commands import Command
from ikspark_gui.actions.opening import ROBOT_FILES
from ikspark_gui.docks import INSTRUMENTS, TITLES
from ikspark_gui.lessons.lesson_file import bundled_lessons, lesson_title
from ikspark_gui.viewport.eye import PRESETS
from ikspark_gui.widgets.exempt_pairs import ExemptPairsDialog
from ikspark_gui.widgets.text import literal

if TYPE_CHECKING:
    from ikspark_gui.window import MainWindow

_PLOTS = ("largest", "spectrum", "cost", "delta", "inspector", "discs")
_TOOLS = (
    ("Select", "select", "V", "cursor-default-outline", "Select and drag things"),
    ("Box", "obstacle", "B", "cube", "Draw an obstacle: its footprint, then its height"),
    ("Region", "region", "R", "cube-scan", "Draw a free region that the spheres must stay in"),
    ("Sphere", "sphere", "S", "sphere", "Click a link to attach a collision sphere"),
    ("Loop", "loop", "L", "link-variant", "Close a loop by picking two links"),
    ("Contact", "contact", "", "", "Keep a point of a link on an obstacle's face"),
)


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._session, self._add = window, window.session, window.commands.add
        bar = window.menuBar()
        self.export, self.instruments = QMenu("&Export", window), QMenu("&Instruments", window)
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self._additions(bar.addMenu("&Add"))
        self._solve(bar.addMenu("&Solve"))
        self._view(bar.addMenu("&View"))
        bar.addMenu(self.instruments)
        self._add(self.instruments, *map(self._panel_switch, INSTRUMENTS))
        self.examples, self.lessons = bar.addMenu("E&xamples"), bar.addMenu("&Lessons")
        self._examples()
        self._lessons()
        self._add(
            bar.addMenu("&Help"),
            Command(
                "Keys and mouse", lambda: help_pages.show_shortcuts(window, window.commands), "F1"
            ),
            Command("About IKSPARK", lambda: help_pages.show_about(window)),
        )

    def _file(self, menu: QMenu) -> None:
        opener, saver, add = self._window.opener, self._window.saver, self._add
        everything = f"Scenes, robots and runs (*.json *.urdf *.URDF *.xacro *{ENDING})"
        add(
            menu,
            Command("Open…", lambda: opener.choose(everything), "Ctrl+O", "folder-open-outline"),
            Command(
                "Open a robot (URDF or xacro)…", lambda: opener.choose(ROBOT_FILES), "Ctrl+Shift+O"
            ),
        )
        recent = menu.addMenu("Open recent")
        recent.aboutToShow.connect(lambda: self._list_recent(recent))
        add(
            menu,
            Command(
                "Find missing meshes…",
                opener.choose_mesh_folder,
                enabled=lambda: self._session.scene.robot.missing_meshes,
            ),
            None,
            Command("Save", saver.save, "Ctrl+S", "content-save-outline"),
            Command("Save as…", saver.save_as, "Ctrl+Shift+S"),
            None,
        )
        readers = (
            (
                "Start posture",
                "Postures (*.json *.csv *.yaml *.yml *.srdf *.xml)",
                imports.import_start,
            ),
            ("Obstacles from MoveIt", "MoveIt scenes (*.scene)", imports.import_obstacles),
            ("Spheres from cuRobo", "cuRobo files (*.yml *.yaml)", imports.import_spheres),
            ("Exempt pairs from SRDF", "SRDF files (*.srdf)", imports.import_exempt_pairs),
        )
        add(
            menu.addMenu("&Import"),
            *(Command(f"{r[0]}…", partial(opener.choose_import, *r)) for r in readers),
        )
        menu.addMenu(self.export)
        self._exports(self.export)
        add(menu, None, Command("Quit", self._window.close, "Ctrl+Q"))

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._window.opener.recent:
            text = literal(f"{Path(path).name}  ({Path(path).parent})")
            menu.addAction(text, partial(self._window.opener.open, path))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def _exports(self, menu: QMenu) -> None:
        window, session, saver = self._window, self._session, self._window.saver

        def has_motion() -> bool:
            return (
                session.result is not None
                and session.result.status == "solved"
                and session.timeline.is_motion
            )

        def has_run() -> object:
            return session.result and session.timeline.frames

        self._add(
            menu,
            Command("The posture…", saver.export_posture, "Ctrl+E", tip="Export the posture"),
            Command(
                "All kept postures…", saver.export_kept, enabled=lambda: session.scene.postures
            ),
            Command("The motion…", saver.export_motion, enabled=has_motion),
            Command(
                "The answer, with its certificate…",
                saver.export_answer,
                enabled=lambda: session.result,
            ),
            Command("Spheres for cuRobo…", saver.export_spheres),
            Command("Copy the posture as a Python dict", saver.copy_posture, "Ctrl+Shift+C"),
            None,
            Command("Picture of the 3D view…", lambda: saver.save_picture(window.view)),
            Command("Picture of the window…", lambda: saver.save_picture(window)),
            Command(
                "Animation of the 3D view…",
                lambda: saver.save_animation(window.view),
                enabled=has_run,
            ),
            Command(
                "Animation of the window…", lambda: saver.save_animation(window), enabled=has_run
            ),
            Command("The run, to replay…", saver.save_run, enabled=has_run),
        )
        plots = (Command(f"{TITLES[name]}…", partial(self._save_plot, name)) for name in _PLOTS)
        self._add(menu.addMenu("Plot as SVG or CSV"), *plots)

    def _save_plot(self, name: str) -> None:
        self._window.docks.show(name)
        plot: Any = self._window.docks.panel(name)
        self._window.saver.save_plot(plot)

    def _edit(self, menu: QMenu) -> None:
        session, history = self._session, self._session.document.history
        self._add(
            menu,
            Command("Undo", history.undo, "Ctrl+Z", "undo", enabled=history.canUndo),
            Command("Redo", history.redo, "Ctrl+Shift+Z Ctrl+Y", "redo", enabled=history.canRedo),
            None,
            Command(
                "Duplicate",
                lambda: editing.duplicate(session),
                "Ctrl+D",
                enabled=lambda: editing.can_duplicate(session),
            ),
            Command(
                "Delete",
                lambda: editing.delete(session),
                "Del",
                enabled=lambda: editing.can_delete(session),
            ),
            None,
            Command("Put the target here", lambda: editing.put_targets_here(session), "H"),
            Command("Keep the posture", lambda: editing.keep_posture(session), "K"),
            Command("Choose the tip link…", self._window.opener.choose_tip),
            Command("Exempt pairs…", lambda: ExemptPairsDialog(self._window, session).open()),
        )
        fits = (
            Command(f"{d.capitalize()} density", partial(editing.fit_spheres, session, d))
            for d in editing.DENSITIES
        )
        self._add(menu.addMenu("Fit spheres"), *fits)
        menu.aboutToShow.connect(self._name_undo_steps)

    def _name_undo_steps(self) -> None:
        history, commands = self._session.document.history, self._window.commands
        commands["Undo"].setText(f"Undo {history.undoText().lower()}")
        commands["Redo"].setText(f"Redo {history.redoText().lower()}")

    def _additions(self, menu: QMenu) -> None:
        session, view = self._session, self._window.view

        def in_use(tool: str) -> bool:
            return view.tool.name == tool

        tools = [
            Command(
                text, partial(view.use_tool, tool), key, icon, tip, checked=partial(in_use, tool)
            )
            for text, tool, key, icon, tip in _TOOLS
        ]
        self._add(None, tools[0])
        self._add(
            menu,
            Command("Target", lambda: editing.add_target(session), "T", tip="Add a target"),
            Command(
                "Waypoint",
                lambda: editing.add_waypoint(session),
                "W",
                tip="Keep the target's pose as a waypoint",
                enabled=lambda: session.scene.targets,
            ),
            *tools[1:],
            Command("Random clutter…", self._ask_clutter_seed),
        )

    def _ask_clutter_seed(self) -> None:
        dialog = self._window.dialogs.value_dialog(
            "Random clutter", "Boxes are scattered clear of the posture on screen. Seed:"
        )
        dialog.setIntValue(1)
        dialog.setIntRange(0, 999_999)
        dialog.intValueSelected.connect(partial(editing.add_clutter, self._session))
        dialog.open()

    def _solve(self, menu: QMenu) -> None:
        window, session, timeline = self._window, self._session, self._session.timeline
        self._add(
            menu,
            Command(
                "Solve",
                session.solve,
                "Return Enter",
                "play-circle",
                "Solve from the relaxation, and play the recovery",
            ),
            Command("Step", session.step, ".", "debug-step-over", "Show one iterate at a time"),
            Command(
                "Stop", window.stop, "Esc", "stop", "Stop solving, playing, drawing or presenting"
            ),
            None,
            Command("Play or pause", timeline.toggle, "Space"),
            Command(
                "Forward",
                window.forward,
                "Right PgDown",
                tip="The next iterate, then the lesson's next step",
            ),
            Command("Back", window.back, "Left PgUp", tip="The iterate, or lesson step, before"),
            Command("First iterate", lambda: timeline.seek(0), "Home"),
            Command("Verdict", timeline.follow_end, "End"),
            Command(
                "Next distinct posture",
                session.next_posture,
                "N",
                enabled=lambda: session.result and len(session.result.postures) > 1,
            ),
        )

    def _switch(
        self, text: str, name: str, keys: str = "", icon: str = "", tip: str = ""
    ) -> Command:
        look = self._session.look
        state: Callable[[], bool] = partial(getattr, look, name)
        return Command(text, lambda: look.set(name, not state()), keys, icon, tip, checked=state)

    def _panel_switch(self, name: str) -> Command:
        docks = self._window.docks
        docks[name].visibilityChanged.connect(self._window.commands.invalidate)
        return Command(
            TITLES[name],
            lambda: docks.show(name) if docks[name].isHidden() else docks[name].hide(),
            checked=lambda: not docks[name].isHidden(),
        )

    def _view(self, menu: QMenu) -> None:
        view, switch = self._window.view, self._switch

        def face(preset: str) -> None:
            view.look_from(view.eye.facing(preset))

        self._add(
            menu,
            *(
                Command(f"{name} view", partial(face, name), str(key))
                for key, name in enumerate(PRESETS, 1)
            ),
            Command("Frame everything", view.frame_everything, "F", "fit-to-screen-outline"),
            None,
            switch(
                "Local axes",
                "local_axes",
                "A",
                "axis-arrow",
                "Drag along the thing's own axes, not the world's",
            ),
            switch(
                "Snap",
                "snap",
                "G",
                "magnet",
                "Snap to the grid and to 15 degrees; holding Ctrl does the opposite",
            ),
            None,
            switch("Show spheres", "spheres", "C"),
            switch("Show regions", "regions"),
            switch("Show the rigid ghost", "ghost"),
            switch("Show onion skins", "onion_skins"),
            switch("Colour links as in the plots", "link_colors"),
            None,
            switch("Degrees", "degrees"),
            switch("Millimetres", "millimetres"),
            switch("Dark theme", "dark", "Ctrl+T"),
            switch(
                "Present",
                "presenting",
                "F5",
                "presentation",
                "Full screen, with large type and thick lines",
            ),
            None,
        )
        panels = map(self._panel_switch, ("scene", "postures", "properties", "joints", "solver"))
        self._add(
            menu.addMenu("Panels"),
            *panels,
            None,
            Command("Reset the layout", self._window.docks.reset),
        )

    def _examples(self) -> None:
        opener = self._window.opener
        self._add(
            self.examples,
            *(
                Command(title, partial(opener.open, name))
                for name, title in example_titles().items()
            ),
            None,
        )
        gallery = (
            Command(name.removeprefix("gallery:"), partial(opener.open, name)) for name in GALLERY
        )
        self._add(self.examples.addMenu("Gallery, with the makers' meshes"), *gallery)

    def _lessons(self) -> None:
        opener = self._window.opener
        self._add(
            self.lessons,
            *(
                Command(f"{number}. {lesson_title(path)}", partial(opener.open_lesson, str(number)))
                for number, path in enumerate(bundled_lessons(), 1)
            ),
            None,
            Command("Open a lesson file…", lambda: opener.choose("Lessons (*.yaml *.yml)")),
        )
