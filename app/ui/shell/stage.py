"""The views, of which one shows, and the ways from one to another."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QStackedWidget

from app.session.session import Session
from app.ui.actions.action import Action, Section
from app.ui.view import View


class Stage(QStackedWidget):
    def __init__(self, session: Session, kinds: Sequence[type[View]]) -> None:
        super().__init__()
        self._session = session
        self.views = {kind.name: kind(session) for kind in kinds}
        for view in self.views.values():
            self.addWidget(view)
        self.view = self.views[session.settings.view]
        self.setCurrentWidget(self.view)
        self.tabs = [
            Action(
                name.title(),
                view.reveal,
                f"Ctrl+{number}",
                checked=partial(self._shows, view),
                hint="Choose the view",
            )
            for number, (name, view) in enumerate(self.views.items(), 1)
        ]
        for tab in self.tabs:
            tab.setObjectName("view")  # a name in style.qss
        hint = "Next or previous view or step"
        self.section = Section(
            "View",
            *self.tabs,
            Action("Next view or step", partial(self._step, 1), "PgDown", hint=hint),
            Action("Previous view or step", partial(self._step, -1), "PgUp", hint=hint),
        )

    def follow_settings(self) -> None:
        old, self.view = self.view, self.views[self._session.settings.view]
        if self.view is not old:
            if old.isAncestorOf(self.window().focusWidget() or self):
                self.window().setFocus()  # or Qt would give the keys to a control of the new view
            self.setCurrentWidget(self.view)
            self._session.inputs.play_cue(None)
            old.leave()

    def _shows(self, view: View) -> bool:
        return view is self.view

    def _step(self, steps: int) -> None:
        place = self.currentIndex() + steps
        if not self.view.step(steps) and 0 <= place < self.count():
            list(self.views.values())[place].reveal()
            if steps > 0:
                self.view.rewind()
