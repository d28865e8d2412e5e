"""Saving the spectrogram that is on screen, computed anew from the sound as the command does."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from app.audio.output.player import FilePlayer
from app.errors import UserError
from app.formats.spectrogram import DATA_FORMATS, SpectrogramData, SpectrogramSpec, check_size
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.timeline.file_picture import FilePicture
from app.session.timeline.screen import Screen
from app.session.timeline.time_range import TimeRange
from app.storage import write_atomically
from app.ui.analyzer.file_panel import FilePanel
from app.ui.paint.figure import PICTURE_FORMATS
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


class SpectrogramExport:
    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        inputs: Inputs,
        screen: Screen,
        picture: FilePicture,
        time_range: TimeRange,
        dialogs: Dialogs,
        panel: FilePanel,
    ) -> None:
        self._preferences, self._notifications, self._inputs = preferences, notifications, inputs
        self._screen, self._picture, self._time_range = screen, picture, time_range
        self._dialogs, self._panel = dialogs, panel

    def figure(self) -> SpectrogramFigure:
        """Return the picture without delay. A long span's is the one on the screen."""
        subject, settings = self._subject(), self._preferences.settings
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
        settings, subject = self._preferences.settings, self._subject()
        check_size((settings.picture_width, settings.picture_height))
        ask_export_path(
            settings, self._dialogs, "spectrogram", _SUFFIXES, partial(self._save, subject)
        )

    def _save(self, subject: _Subject, path: Path, title: str) -> None:
        notifications, settings = self._notifications, self._preferences.settings
        suffix = check_suffix(path, _SUFFIXES)
        size = settings.picture_width, settings.picture_height

        def write_data() -> str:
            write_atomically(path, DATA_FORMATS[suffix](subject.compute(size)))
            return f"Saved {path}"

        def compute_figure() -> SpectrogramFigure:
            data = subject.compute(image_size(size))
            return SpectrogramFigure.of(data, settings.colour_range_dbfs, subject.pitch)

        def draw(figure: SpectrogramFigure) -> None:
            Picture(figure).save(settings, notifications, path, title)

        notifications.notify("Computing the spectrogram…")
        if suffix in DATA_FORMATS:
            notifications.run(write_data)
        else:
            notifications.compute(compute_figure, draw)

    def _subject(self) -> _Subject:
        if not self._preferences.settings.keeps_spectrogram:
            raise UserError("The spectrogram is switched off. Show it from the View menu first.")
        return self._of_file(player) if (player := self._inputs.player) else self._of_history()

    def _of_file(self, player: FilePlayer) -> _Subject:
        excerpt = self._picture.excerpt(self._time_range.span_s)

        def read(start: int, end: int) -> Iterator[FloatArray]:
            return replace(excerpt, start=start, end=end).blocks()

        spec = self._spec(self._time_range.span_s, player.rate_hz)
        channel = excerpt.channel if player.channels > 1 else None
        return _Subject(player.title, player.rate_hz, channel, spec, read, self._panel.pitch())

    def _of_history(self) -> _Subject:
        """The selection, or else the seconds up to the moment that is shown."""
        settings, past = self._preferences.settings, self._screen.recent_past()
        if not past:
            raise UserError("The spectrogram is empty. Let some sound pass and try again.")
        count = round(settings.spectrogram_s / past.step_s)
        places = past.selection or range(max(past.moment + 1 - count, 0), past.moment + 1)
        columns, pitch = past.columns[places.start : places.stop], None
        if settings.pitch_line:
            time_s, hz = np.array([(c.time_s, c.frame.pitch_hz) for c in columns], dtype=float).T
            pitch = time_s, hz
        return _Subject(
            self._inputs.source.title,
            past.rate_hz,
            columns[-1].frame.channel if self._inputs.channels > 1 else None,
            self._spec(past.span_s(places), past.rate_hz),
            lambda start, end: [past.between(start, end)],
            pitch,
        )

    def _spec(self, span_s: tuple[float, float], rate_hz: int) -> SpectrogramSpec:
        low_hz, high_hz = self._panel.spectrogram.range_hz  # as on the live plot
        axis = FrequencyAxis(
            max(low_hz, 0.0), min(high_hz, rate_hz / 2), 1, self._panel.spectrogram.log
        )
        return SpectrogramSpec(span_s, 1, axis, self._preferences.settings.plain_spectrogram)
