"""The things in the scene, as a tree."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QColor
from PySide6.QtWidgets import QFrame, QMenu, QTreeWidget, QTreeWidgetItem

from ikspark_gui import edits
from ikspark_gui.edits import Kind, Selection
from ikspark_gui.look import link_colors, region_color
from ikspark_gui.session import Session
from ikspark_gui.widgets.icons import swatch
from ikspark_gui.widgets.live import LivePanel

_GROUPS: dict[Kind, str] = {
    "target": "Targets",
    "closure": "Loops",
    "contact": "Contacts",
    "obstacle": "Obstacles",
    "attached": "Held",
    "region": "Regions",
    "sphere": "Spheres",
}
_Row = tuple[Selection, str, str, bool | None]  # what, its text, its colour, and whether it shows


class SceneTree(LivePanel):
    """`menu_actions` supplies the right-click menu."""

    def __init__(self, session: Session, menu_actions: Callable[[], list[QAction]]) -> None:
        document = session.document
        super().__init__(session, document.changed, document.selected)
        self._menu_actions = menu_actions
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(14)
        self.tree.setUniformRowHeights(True)
        self.tree.setFrameShape(QFrame.Shape.NoFrame)
        self.tree.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.column.addWidget(self.tree)
        self.entries: dict[Selection, QTreeWidgetItem] = {}
        self._rows: dict[str, list[_Row]] = {}
        self._open = {"Targets", "Loops", "Contacts", "Obstacles", "Held", "Regions"}
        self.tree.currentItemChanged.connect(self._on_current)
        self.tree.itemChanged.connect(self._on_change)
        self.tree.itemExpanded.connect(lambda item: self._open.add(item.text(0).split(" (")[0]))
        self.tree.itemCollapsed.connect(
            lambda item: self._open.discard(item.text(0).split(" (")[0])
        )
        self.tree.customContextMenuRequested.connect(self._show_menu)

    def _contents(self) -> dict[str, list[_Row]]:
        scene = self.session.scene
        colors = link_colors(scene.robot)
        links = [joint.child for joint in scene.robot.movable.values()]
        groups: dict[str, list[_Row]] = {
            "Links": [
                (Selection("link", link=link), link, colors[link].name(), None) for link in links
            ]
        }
        for kind, title in _GROUPS.items():
            rows = groups[title] = []
            for index, thing in enumerate(edits.items(scene, kind)):
                selection, color, shown = (
                    Selection(kind, index),
                    QColor(self.look.colors.obstacle),
                    None,
                )
                if kind in ("obstacle", "attached", "region"):
                    color, shown = (
                        region_color(index) if kind == "region" else color,
                        not edits.solid(scene, selection).hidden,
                    )
                else:
                    color = colors[thing.link]
                rows.append((selection, edits.label(scene, selection), color.name(), shown))
        stops = [
            Selection("waypoint", k, n)
            for k, t in enumerate(scene.targets)
            for n in range(len(t.path))
        ]
        groups["Waypoints"] = [
            (stop, edits.label(scene, stop), self.look.colors.muted, None) for stop in stops
        ]
        return {title: rows for title, rows in groups.items() if rows}

    def refresh(self) -> None:
        self.tree.blockSignals(True)
        contents, name = self._contents(), f"Robot: {self.session.scene.robot.name}"
        if (
            contents != self._rows
            or not self.entries
            or self.entries[Selection("robot")].text(0) != name
        ):
            self._rows, scrolled = contents, self.tree.verticalScrollBar().value()
            self.tree.clear()
            self.entries = {Selection("robot"): QTreeWidgetItem(self.tree, [name])}
            for title, rows in contents.items():
                self._add_group(title, rows)
            self.tree.verticalScrollBar().setValue(scrolled)
        current = self.entries.get(self.session.document.selection)
        if current is not self.tree.currentItem():
            self.tree.setCurrentItem(current)  # type: ignore[arg-type]
        self.tree.blockSignals(False)

    def _add_group(self, title: str, rows: list[_Row]) -> None:
        group = QTreeWidgetItem(self.tree, [f"{title} ({len(rows)})"])
        group.setFlags(Qt.ItemFlag.ItemIsEnabled)
        icons = {color: swatch(color) for color in {row[2] for row in rows}}
        for selection, text, color, shown in rows:
            item = self.entries[selection] = QTreeWidgetItem(group, [text])
            item.setIcon(0, icons[color])
            if shown is not None:
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                item.setCheckState(0, Qt.CheckState.Checked if shown else Qt.CheckState.Unchecked)
                item.setToolTip(0, "Untick to hide it (it still counts). Double-click to rename.")
        group.setExpanded(title in self._open)

    def _selection_of(self, item: QTreeWidgetItem | None) -> Selection | None:
        return next((selection for selection, entry in self.entries.items() if entry is item), None)

    def _on_current(self, item: QTreeWidgetItem | None) -> None:
        if selection := self._selection_of(item):
            self.session.document.select(selection)

    def _on_change(self, item: QTreeWidgetItem) -> None:
        scene, selection = self.session.scene, self._selection_of(item)
        if selection is None:
            return
        if item.text(0) != edits.label(scene, selection):
            self.session.document.edit(edits.changed(scene, selection, name=item.text(0)), "Rename")
        else:
            hidden = item.checkState(0) == Qt.CheckState.Unchecked
            changed = edits.changed(scene, selection, hidden=hidden)
            self.session.document.edit(changed, "Hide" if hidden else "Show")

    def _show_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self._menu_actions())
        menu.popup(self.tree.viewport().mapToGlobal(point))
