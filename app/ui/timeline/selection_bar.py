"""The row that says what is selected, and offers what can be done with it."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.formats.spectrogram import SHORTEST_SPAN_S
from app.session.events import observe
from app.session.timeline.timeline import Timeline
from app.text_format import axis_time, band_words
from app.ui.actions.action import Action
from app.ui.widgets.controls import button, label, lay_out


class SelectionBar(QWidget):
    def __init__(self, timeline: Timeline, actions: Sequence[Action]) -> None:
        super().__init__()
        self._timeline = timeline
        self.words = label()
        self.words.setMinimumWidth(1)
        lay_out(QHBoxLayout(self), ((self.words, 1), *map(button, actions)))
        observe(self._update, timeline.selection_changed, timeline.average.is_measuring_changed)

    def _update(self) -> None:
        timeline = self._timeline
        if not (selection := timeline.selection):
            return
        start_s, end_s = (time_s - timeline.origin_s for time_s in selection.span_s)
        start, end = (axis_time(time_s, SHORTEST_SPAN_S, end_s) for time_s in (start_s, end_s))
        parts = [f"{end_s - start_s:.3f} s selected: {start} to {end}"]
        if selection.band_hz:
            parts.append(band_words(selection.band_hz))
        if timeline.average.is_measuring:
            parts.append("measuring…")
        self.words.setText("  ·  ".join(parts))
