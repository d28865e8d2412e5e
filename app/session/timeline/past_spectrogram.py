"""Computing a frozen picture's spectrogram again when its settings change.

The worker does this for its own recent sound, but a frozen picture's may be older.
"""

import threading
from collections.abc import Sequence
from functools import partial

from app.session.analysis_control import AnalysisControl
from app.session.events import Event
from app.session.notifications import Notifications
from app.session.timeline.lookback import LookBack
from app.session.timeline.screen import Screen
from app.worker import Column
from app.worker.column_writer import ColumnWriter
from dspcore import SpectrumSettings
from dspcore.arrays import FloatArray

_Choice = tuple[bool, SpectrumSettings | None]  # whether there is a spectrogram, and of which kind


class PastSpectrogram:
    def __init__(
        self, notifications: Notifications, screen: Screen, control: AnalysisControl
    ) -> None:
        self._notifications, self._screen, self._control = notifications, screen, control
        self.rewritten = Event()
        self._choice = self._read_choice()
        self._writing = threading.Lock()  # an outdated job must not write after a newer one
        control.config_changed.connect(self._on_config_changed)

    def _read_choice(self) -> _Choice:
        return self._control.config.spectrogram, self._control.config.plain_spectrogram

    def _on_config_changed(self) -> None:
        before, self._choice = self._choice, self._read_choice()
        if (past := self._screen.past) and self._choice[0] and self._choice != before:
            job = partial(self._rewrite, past, self._choice)
            self._notifications.compute(job, lambda _: self.rewritten.emit())

    def _rewrite(self, past: LookBack, choice: _Choice) -> None:
        hop = round(past.step_s * past.rate_hz)

        def read(columns: Sequence[Column]) -> FloatArray:
            return past.between(columns[-1].position - len(columns) * hop, columns[-1].position)

        writer = ColumnWriter(past.rate_hz, past.step_s, choice[1], read, past.columns)
        with self._writing:
            while writer.unread and self._choice == choice:
                writer.process()
