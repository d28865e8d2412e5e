"""Saving the spectrogram that is on screen, computed anew from the sound as the command does."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal

from app.audio.excerpt import Excerpt
from app.errors import UserError
from app.formats.spectrogram import DATA_FORMATS, SpectrogramData, SpectrogramSpec, check_size
from app.session.open_file import OpenFile
from app.session.session import Session
from app.storage import write_atomically
from app.ui.analyzer.file_panel import FilePanel
from app.ui.paint.figure import PICTURE_FORMATS
from app.ui.plots.frequency_plot import FrequencyPlot
from app.ui.plots.spectrogram_figure import Pitch, SpectrogramFigure, image_size
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.pictures import Picture, ask_export_path, check_suffix
from app.worker.spans import Reader, span_power
from dspcore import FrequencyAxis
from dspcore.arrays import FloatArray

_LONGEST_AT_ONCE_S = 60.0  # more would hold up the window for over a quarter of a second
_SUFFIXES = (*PICTURE_FORMATS, *DATA_FORMATS)


@dataclass(frozen=True)
class _Subject:
    """What was on screen at the key press. Any thread may compute it."""

    source: str
    rate_hz: int
    channel: int | None  # None where there is only one
    spec: SpectrogramSpec
    read: Reader
    pitch: Pitch | None

    def compute(self, cells: tuple[int, int]) -> SpectrogramData:
        spec = replace(self.spec, columns=cells[0], axis=replace(self.spec.axis, rows=cells[1]))
        caption = spec.caption(self.rate_hz, self.channel)
        return SpectrogramData(
            self.source, caption, spec, span_power(spec, self.rate_hz, self.read)
        )


class SpectrogramExport(QObject):
    _computed = Signal(object)  # a job for the GUI thread, where alone plots can be drawn

    def __init__(
        self, session: Session, dialogs: Dialogs, live: FrequencyPlot, panel: FilePanel
    ) -> None:
        super().__init__(panel)
        self._session, self._dialogs, self._live, self._panel = session, dialogs, live, panel
        self._computed.connect(self._run)

    def figure(self) -> SpectrogramFigure:
        """Return the picture without delay. A long span's is the one on the screen."""
        subject, settings = self._subject(), self._session.settings
        range_dbfs = settings.colour_range_dbfs
        if np.ptp(subject.spec.span_s) <= _LONGEST_AT_ONCE_S:
            check_size(size := (settings.picture_width, settings.picture_height))
            return SpectrogramFigure.of(
                subject.compute(image_size(size)), range_dbfs, subject.pitch
            )
        if not ((tile := self._panel.finished_tile) and tile.detail):
            raise UserError("The spectrogram is still filling in. Try again when it is whole.")
        spec, codes = tile.detail.spec, tile.detail.level_codes
        caption = spec.caption(subject.rate_hz, subject.channel)
        return SpectrogramFigure(subject.source, caption, spec, codes, range_dbfs, subject.pitch)

    def export(self) -> None:
        settings, subject = self._session.settings, self._subject()
        check_size((settings.picture_width, settings.picture_height))
        ask_export_path(
            settings, self._dialogs, "spectrogram", _SUFFIXES, partial(self._save, subject)
        )

    def _save(self, subject: _Subject, path: Path) -> None:
        session, settings = self._session, self._session.settings
        suffix, size = (
            check_suffix(path, _SUFFIXES),
            (settings.picture_width, settings.picture_height),
        )

        def save() -> str | None:
            if suffix in DATA_FORMATS:
                write_atomically(path, DATA_FORMATS[suffix](subject.compute(size)))
                return f"Saved {path}"
            data = subject.compute(image_size(size))
            figure = SpectrogramFigure.of(data, settings.colour_range_dbfs, subject.pitch)
            self._computed.emit(partial(Picture(figure).save, session, path))
            return None

        session.notifications.notify(f"Computing {path}…")
        session.notifications.run(save)

    def _run(self, job: Callable[[], None]) -> None:
        self._session.notifications.attempt(job)

    def _subject(self) -> _Subject:
        session, settings = self._session, self._session.settings
        if not (settings.show_spectrogram or settings.solo == "spectrogram"):
            raise UserError("The spectrogram is switched off. Show it from the View menu first.")
        return self._of_file(file) if (file := session.screen.file) else self._of_history()

    def _of_file(self, file: OpenFile) -> _Subject:
        player, channel = file.player, file.channel

        def read(start: int, end: int) -> Iterator[FloatArray]:
            return Excerpt(player.sound.path, player.rate_hz, channel, start, end).blocks()

        spec = self._spec(file.time_range.span_s, player.rate_hz)
        named = channel if player.channels > 1 else None
        return _Subject(player.title, player.rate_hz, named, spec, read, self._panel.pitch())

    def _of_history(self) -> _Subject:
        """The selection, or else the seconds up to the moment that is shown."""
        session, past = self._session, self._session.screen.recent_past()
        if not past:
            raise UserError("The spectrogram is empty. Let some sound pass and try again.")
        count = round(session.settings.spectrogram_s / past.step_s)
        places = past.selection or range(max(past.moment + 1 - count, 0), past.moment + 1)
        columns, pitch = past.columns[places.start : places.stop], None
        if session.settings.pitch_line:
            time_s, hz = np.array([(c.time_s, c.frame.pitch_hz) for c in columns], dtype=float).T
            pitch = time_s, hz
        ring = session.inputs.source.ring
        return _Subject(
            session.inputs.source.title,
            past.rate_hz,
            columns[-1].frame.channel if ring and ring.channels > 1 else None,
            self._spec(past.span_s(places), past.rate_hz),
            lambda start, end: [past.between(start, end)],
            pitch,
        )

    def _spec(self, span_s: tuple[float, float], rate_hz: int) -> SpectrogramSpec:
        low_hz, high_hz = self._live.range_hz
        if high_hz > rate_hz / 2:
            raise UserError("The spectrogram is not on screen. Go to the Analyzer first.")
        axis = FrequencyAxis(max(low_hz, 0.0), high_hz, 1, self._live.log)
        return SpectrogramSpec(span_s, 1, axis, self._session.settings.plain_spectrogram)
