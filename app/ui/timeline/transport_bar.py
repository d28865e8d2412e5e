"""The play button, the overview and the time, and the keys that work them in every view."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.session.events import connect, observe
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.timeline.timeline import Position, Timeline
from app.text_format import clock, number
from app.ui.actions.action import Action, Section
from app.ui.paint.appearance import Appearance
from app.ui.paint.theme import Style
from app.ui.timeline.overview import Overview
from app.ui.widgets.controls import button, label, lay_out, tool_button

_SEEK_S = 5.0
_PLAY_PX = (
    64  # for each of the button's words, and a live time, so that the overview stays in place
)
_LEAST_OVERVIEW_PX = 60


class TransportBar(QWidget):
    """Live sound has it in the Analyzer alone, where there is something to look back at."""

    def __init__(
        self,
        parent: QWidget,
        preferences: Preferences,
        notifications: Notifications,
        appearance: Appearance,
        timeline: Timeline,
    ) -> None:
        super().__init__(parent)
        self._preferences = preferences
        self._appearance = appearance
        self._timeline = timeline
        with_sound = partial(
            Action, enabled=lambda: timeline.sound is not None, updated_by=[timeline.sound_changed]
        )
        freeze = Action(
            "Freeze, or pause a file",
            lambda: timeline.set_frozen(timeline.position is Position.FOLLOWING),
            "Space",
            checked=lambda: timeline.position is not Position.FOLLOWING,
            updated_by=[timeline.position_changed],
            essential=True,
        )
        loop = with_sound(
            "Loop the selection, or all",
            timeline.toggle_loop,
            "O",
            checked=lambda: timeline.is_looping,
            updated_by=[timeline.sound_changed, timeline.is_looping_changed],
            short="Loop",
        )
        seeks = [
            with_sound(title, partial(self._seek, way), key, hint="Seek", repeats=True)
            for title, way, key in (("Back", -1, "Left"), ("Forwards", 1, "Right"))
        ]
        self.sections = [Section("Source", freeze, loop), Section("", *seeks)]
        self.overview = Overview(notifications, timeline)
        self.overview.setMinimumWidth(_LEAST_OVERVIEW_PX)
        self.time = label()
        self.time.setMinimumWidth(_PLAY_PX)
        self._play = tool_button("")
        self._play.setToolTip(freeze.toolTip())
        self._play.setMinimumWidth(_PLAY_PX)
        self._play.clicked.connect(freeze.trigger)
        self._loop = button(loop)
        policy = self._loop.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # or the overview would jump under the pointer
        self._loop.setSizePolicy(policy)
        lay_out(QHBoxLayout(self), (self._play, (self.overview, 1), self._loop, self.time))
        observe(lambda: self._loop.setVisible(timeline.sound is not None), timeline.sound_changed)
        observe(self._on_theme_changed, appearance.theme_changed)
        observe(self._update_play, timeline.position_changed, timeline.transport_changed)
        observe(self.refresh, timeline.selection_changed, timeline.viewport.span_s_changed)
        connect(self.refresh, timeline.position_changed, timeline.transport_changed)
        observe(
            self._place,
            timeline.transport_changed,
            appearance.presenting_changed,
            preferences.changed("view"),
        )

    def _place(self) -> None:
        is_wanted = self._preferences.settings.view == "analyzer" or not self._is_live
        self.setVisible(is_wanted and not self._appearance.presenting)

    def refresh(self) -> None:
        """Follow the playhead. Call it about ten times a second."""
        if self.isHidden():
            return
        timeline = self._timeline
        self.overview.refresh()
        if self._is_live:
            words = f"{number(timeline.playhead_s - timeline.origin_s, 2)} s" * timeline.frozen
        else:
            words = f"{clock(timeline.playhead_s)} / {clock(timeline.transport.extent_s[1])}"
        self.time.setText(words + "  (no sound output)" * timeline.transport.has_no_output)

    @property
    def _is_live(self) -> bool:
        return self._timeline.transport.is_live

    def _on_theme_changed(self) -> None:
        self.overview.set_paint_style(Style(self._appearance.theme))

    def _update_play(self) -> None:
        timeline = self._timeline
        if timeline.position is not Position.FOLLOWING:
            self._play.setText("Go on" if self._is_live else "Play")
        else:
            self._play.setText("Pause" if timeline.sound else "Freeze")

    def _seek(self, way: int) -> None:
        first_s, last_s = self._timeline.transport.extent_s
        self._timeline.go_to(
            self._timeline.playhead_s + way * min(_SEEK_S, (last_s - first_s) / 10)
        )
