"""The things in the scene, as a tree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QItemSelectionModel, QModelIndex, QObject, QPoint, Qt
from PySide6.QtGui import QAction, QIcon, QMouseEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem

from ikspark.editing import edits, groups
from ikspark.editing.edits import Kind, Selection
from ikspark.model.constraint_kinds import CLOSURE, KINDS
from ikspark_gui.actions import arranging
from ikspark_gui.look import link_colors, region_color
from ikspark_gui.obstacle_colors import HELD_COLOR, TOOL_COLOR, obstacle_colors
from ikspark_gui.state.session import Session
from ikspark_gui.widgets.icons import icon, swatch
from ikspark_gui.widgets.live import LivePanel
from ikspark_gui.widgets.text import show_menu

_HEADINGS: dict[Kind, str] = {
    "link": "Links",
    "tcp": "Tools",
    "waypoint": "Waypoints",  # and then the target, which is the last
    "target": KINDS["target"].heading,
    "study": "Studies",
    **{kind: KINDS[kind].heading for kind in edits.CONSTRAINTS},
    "attached": "Held",
    "obstacle": "Obstacles",
    "allowed": "Allowed contacts",
    "region": "Regions",
    "sphere": "Collision spheres",
}
_FEW = 3
_NAME, _PADLOCK = 0, 1  # the columns
_KEY = Qt.ItemDataRole.UserRole  # under which an item that can be expanded keeps its identity


@dataclass(frozen=True)
class _Row:
    """One row of the tree. `is_shown` is None for what is neither a solid nor a group."""

    selection: Selection
    text: str
    color: str
    is_shown: bool | None = None
    is_locked: bool = False
    inner: tuple["_Row", ...] = ()


class SceneTree(LivePanel):
    """Lists the scene's things, and selects, renames, hides and locks them.

    `menu_actions` supplies the right-click menu, with None for a separator.
    """

    def __init__(
        self, session: Session, menu_actions: Callable[[], Sequence[QAction | None]]
    ) -> None:
        document = session.document
        super().__init__(session, document.changed, document.selected)
        self._menu_actions = menu_actions
        self.tree = tree = QTreeWidget(columnCount=2)
        tree.setIndentation(14)
        tree.setHeaderHidden(True)
        tree.header().setStretchLastSection(False)
        tree.header().setMinimumSectionSize(20)
        tree.header().setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        tree.setColumnWidth(_PADLOCK, 24)
        tree.setUniformRowHeights(True)
        tree.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        tree.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        tree.setExpandsOnDoubleClick(False)
        tree.setFrameShape(QFrame.Shape.NoFrame)
        tree.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        tree.viewport().installEventFilter(self)
        self.column.addWidget(tree)
        self.entries: dict[Selection, QTreeWidgetItem] = {}
        self._contents: object = None
        self._expanded = {kind: kind not in ("link", "sphere") for kind in map(str, _HEADINGS)}
        del self._expanded["allowed"]  # allowing a whole gripper adds a dozen, which stay folded
        tree.itemSelectionChanged.connect(self._on_selection)
        tree.itemChanged.connect(self._on_change)
        tree.itemDoubleClicked.connect(self._on_double_click)
        tree.expanded.connect(lambda index: self._remember(index, True))
        tree.collapsed.connect(lambda index: self._remember(index, False))
        tree.customContextMenuRequested.connect(self._show_menu)

    def restyle(self) -> None:
        colors, self._contents = self.look.colors, None
        self._padlocks = (
            self._padlock("lock-open-variant-outline", colors.muted),
            self._padlock("lock", colors.text),
        )

    def _padlock(self, name: str, color: str) -> QIcon:
        padlock = QIcon(icon(self.look, name, color).pixmap(32))
        padlock.addPixmap(icon(self.look, name, "white").pixmap(32), QIcon.Mode.Selected)
        return padlock

    def _remember(self, index: QModelIndex, is_expanded: bool) -> None:
        self._expanded[index.data(_KEY)] = is_expanded

    def _solid_row(self, thing: Selection) -> _Row:
        scene = self.session.scene
        inner: tuple[_Row, ...] = ()
        if thing.kind == "group":
            inner = tuple(map(self._solid_row, groups.children(scene, thing.group)))
            color = inner[0].color
        elif thing.kind == "obstacle":
            color = self._colors[thing.index].name()
        elif edits.is_tool(scene, thing):
            color, centre = TOOL_COLOR, Selection("tcp", thing.index)
            inner = (_Row(centre, edits.label(scene, centre), self.look.colors.accent),)
        else:
            color = HELD_COLOR if thing.kind == "attached" else region_color(thing.index).name()
        is_shown, is_locked = not groups.is_hidden(scene, thing), groups.is_locked(scene, thing)
        return _Row(thing, edits.label(scene, thing), color, is_shown, is_locked, inner)

    def _rows(self) -> dict[Kind, list[_Row]]:
        scene, muted = self.session.scene, self.look.colors.muted
        self._colors, colors = obstacle_colors(scene), link_colors(scene.robot.published)
        rows: dict[Kind, list[_Row]] = {kind: [] for kind in _HEADINGS}
        for thing in groups.children(scene, ""):  # a group stands where its first member would
            first = edits.solids_in(scene, [thing])[0]
            rows["tcp" if edits.is_tool(scene, first) else first.kind].append(
                self._solid_row(thing)
            )
        things = [Selection("link", link=joint.child) for joint in scene.robot.movable.values()]
        for kind in edits.LISTED:
            if kind not in edits.SOLIDS:
                things += [Selection(kind, k) for k in range(len(edits.items(scene, kind)))]
        for thing in (*things, *edits.waypoints(scene)):
            link = thing.link or getattr(edits.item(scene, thing), "link", "")
            color = colors[link].name() if link else muted
            rows[thing.kind].append(_Row(thing, edits.label(scene, thing), color))
        # The robot's loops cannot be edited, so each selects its link; `number` keeps it unique.
        for number, loop in enumerate(scene.robot.closures, 1):
            text = f"{CLOSURE.label.format_map(vars(loop))} (the robot's own)"
            rows["closure"].append(_Row(Selection("link", number, link=loop.link), text, muted))
        return {kind: found for kind, found in rows.items() if found}

    def _heading(self, kind: Kind, count: int) -> str:
        if kind != "sphere":
            return f"{_HEADINGS[kind]} ({count})"
        is_own = self.session.scene.spheres is not None
        return f"{'Your collision spheres' if is_own else 'Fitted collision spheres'} ({count})"

    def refresh(self) -> None:
        rows, name = self._rows(), f"Robot: {self.session.scene.robot.name}"
        headings = [self._heading(kind, len(found)) for kind, found in rows.items()]
        self.tree.blockSignals(True)
        if (name, headings, rows) != self._contents:
            self._contents, scrolled = (name, headings, rows), self.tree.verticalScrollBar().value()
            self.tree.clear()
            self.entries = {Selection("robot"): QTreeWidgetItem(self.tree, [name])}
            for heading, (kind, found) in zip(headings, rows.items(), strict=True):
                item = QTreeWidgetItem(self.tree, [heading])
                item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                self._add_rows(item, kind, found)
            self.tree.doItemsLayout()
            self.tree.verticalScrollBar().setValue(scrolled)
        self._show_selection()
        self.tree.blockSignals(False)

    def _add_rows(self, parent: QTreeWidgetItem, key: str, rows: Sequence[_Row]) -> None:
        icons = {color: swatch(color) for color in {row.color for row in rows}}
        for row in rows:
            item = self.entries[row.selection] = QTreeWidgetItem(parent, [row.text])
            item.setIcon(_NAME, icons[row.color])
            if row.is_shown is not None:
                state = Qt.CheckState.Checked if row.is_shown else Qt.CheckState.Unchecked
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                item.setCheckState(_NAME, state)
                item.setToolTip(
                    _NAME, "Untick to hide it (it still counts). Double-click to rename."
                )
                item.setIcon(_PADLOCK, self._padlocks[row.is_locked])
                item.setToolTip(_PADLOCK, "Unlock it" if row.is_locked else "Lock it in place")
            if row.selection.kind == "waypoint":
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            if row.inner:
                is_group = row.selection.kind == "group"
                self._add_rows(
                    item, f"group {row.selection.group}" if is_group else "tcp", row.inner
                )
        parent.setData(_NAME, _KEY, key)
        parent.setExpanded(self._expanded.get(key, key == "allowed" and len(rows) <= _FEW))

    def _show_selection(self) -> None:
        wanted = [self.entries[s] for s in self.session.document.selections if s in self.entries]
        if set(map(id, wanted)) != set(map(id, self.tree.selectedItems())):
            self.tree.clearSelection()
            for item in wanted:
                item.setSelected(True)
            if wanted:
                flag = QItemSelectionModel.SelectionFlag.NoUpdate
                self.tree.setCurrentItem(wanted[-1], _NAME, flag)
                self.tree.scrollToItem(wanted[-1])

    def _selection_of(self, item: QTreeWidgetItem | None) -> Selection | None:
        found = next((thing for thing, entry in self.entries.items() if entry is item), None)
        return found if found and edits.exists(self.session.scene, found) else None

    def _on_selection(self) -> None:
        chosen = {id(item) for item in self.tree.selectedItems()}
        things = [thing for thing, item in self.entries.items() if id(item) in chosen]
        current = self._selection_of(self.tree.currentItem())
        if things:
            self.session.document.select(*sorted(things, key=lambda thing: thing == current))
        else:
            self.invalidate()

    def _on_change(self, item: QTreeWidgetItem) -> None:
        if (thing := self._selection_of(item)) is None:
            return
        if item.text(_NAME) != edits.label(self.session.scene, thing):
            arranging.rename(self.session, thing, item.text(_NAME))
        elif thing.kind != "waypoint":
            is_hidden = item.checkState(_NAME) == Qt.CheckState.Unchecked
            arranging.hide(self.session, self._along_with(thing), hidden=is_hidden)
        self._contents = None  # the edit may have been refused, or the name changed
        self.invalidate()

    def _along_with(self, thing: Selection) -> Sequence[Selection]:
        """Return what a click on a thing acts on: all the selection, if it is part of that."""
        selections = self.session.document.selections
        return selections if thing in selections else [thing]

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Toggle a padlock that is clicked, and leave the selection as it is."""
        presses = QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick
        if event.type() not in presses or not isinstance(event, QMouseEvent):
            return False
        point = event.position().toPoint()
        thing = self._selection_of(self.tree.itemAt(point))
        is_on_padlock = self.tree.columnAt(point.x()) == _PADLOCK
        if thing is None or not is_on_padlock or event.button() != Qt.MouseButton.LeftButton:
            return False
        if not groups.outermost(self.session.scene, [thing]):
            return False
        is_locked = groups.is_locked(self.session.scene, thing)
        arranging.lock(self.session, self._along_with(thing), locked=not is_locked)
        return True

    def _on_double_click(self, item: QTreeWidgetItem) -> None:
        if item.flags() & Qt.ItemFlag.ItemIsEditable:
            self.tree.editItem(item, _NAME)
        else:
            item.setExpanded(not item.isExpanded())

    def rename(self) -> None:
        """Begin typing a new name for the selected solid or group."""
        self.session.display.panel_wanted.emit("scene")
        self.flush()
        self._on_double_click(self.entries[self.session.document.selection])

    def _show_menu(self, point: QPoint) -> None:
        show_menu(self, self._menu_actions(), self.tree.viewport().mapToGlobal(point))
