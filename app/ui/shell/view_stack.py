"""The views, of which one shows, and the ways from one to another."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QStackedWidget

from app.session.events import Event
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.ui.actions.action import Action, Section
from app.ui.view import View


class ViewStack(QStackedWidget):
    def __init__(self, preferences: Preferences, inputs: Inputs, views: Sequence[View]) -> None:
        super().__init__()
        self._preferences = preferences
        self._inputs = inputs
        self.views = {view.name: view for view in views}
        for view in self.views.values():
            self.addWidget(view)
        self.view = self.views[preferences.settings.view]
        self.view_changed = Event()
        self.setCurrentWidget(self.view)
        self.tabs = [
            Action(
                name.title(),
                view.reveal,
                f"Ctrl+{number}",
                checked=partial(self._shows, view),
                updated_by=[self.view_changed],
                hint="Choose the view",
                essential=True,
            )
            for number, (name, view) in enumerate(self.views.items(), 1)
        ]
        for tab in self.tabs:
            tab.setObjectName("view")  # a name in style.qss
        hint = "Next or previous step of the talk"
        self.section = Section(
            "View",
            *self.tabs,
            Action("Next step of the talk", partial(self._step, 1), "PgDown", hint=hint),
            Action("Previous step of the talk", partial(self._step, -1), "PgUp", hint=hint),
        )
        preferences.changed("view").connect(self._switch_view)

    def _switch_view(self) -> None:
        old, self.view = self.view, self.views[self._preferences.settings.view]
        if old.isAncestorOf(self.window().focusWidget() or self):
            self.window().setFocus()  # or Qt would give the keys to a control of the new view
        self.setCurrentWidget(self.view)
        self._inputs.play_cue(None)
        old.leave()
        self.view.invalidate()
        self.view_changed.emit()

    def _shows(self, view: View) -> bool:
        return view is self.view

    def _step(self, steps: int) -> None:
        """A clicker goes between the first view and the talk, which is the last."""
        target = list(self.views.values())[-1 if steps > 0 else 0]
        if not self.view.step(steps) and target is not self.view:
            target.reveal()
            if steps > 0:
                self.view.rewind()
