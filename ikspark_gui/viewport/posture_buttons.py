"""The banner's buttons for choosing another posture: the list, and what to prefer."""

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QToolButton

from ikspark.model.options import DECLARED
from ikspark_gui.state.session import Session
from ikspark_gui.viewport.verdict_card import VerdictCard, card_button
from ikspark_gui.widgets.solver_options import option


class PostureButtons:
    """The banner's buttons for choosing a posture, shown beside a solved verdict."""

    def __init__(self, session: Session, card: VerdictCard) -> None:
        self._session = session
        self.listing = card_button("Postures", "List every posture of this pose, and choose one")
        self.listing.clicked.connect(lambda: session.display.panel_wanted.emit("postures"))
        self.prefer = card_button("Prefer ▾", "Which posture to give, after this and every edit")
        self.prefer.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        # A menu of the banner's own would take its colours.
        menu = self._menu = QMenu()
        group = QActionGroup(menu)
        self._get_preference, put_preference = option(session, "prefer")
        titles = DECLARED["prefer"].titles
        self.choices = {name: menu.addAction(text) for name, text in titles.items()}
        for name, action in self.choices.items():
            action.setCheckable(True)
            action.setActionGroup(group)
            action.triggered.connect(lambda _=False, name=name: put_preference(name))
        self.prefer.setMenu(menu)
        card.add_button(self.listing)
        card.add_button(self.prefer)

    def refresh(self, is_at_rest: bool) -> None:
        session, look, result = self._session, self._session.look, self._session.solving.result
        is_solved = is_at_rest and result is not None and result.status == "solved"
        is_offered = is_solved and session.postures.applies
        is_offered &= not (look.teaching or look.presenting)
        self.listing.setVisible(is_offered)
        self.prefer.setVisible(is_offered)
        preference = self._get_preference()
        self.choices.get(preference, self.choices["auto"]).setChecked(True)
        is_plain = preference in ("auto", "nearest", "quickest")
        self.prefer.setText("Prefer ▾" if is_plain else f"Prefer {preference} ▾")
