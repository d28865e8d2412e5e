"""Saving the spectrogram that is on screen, computed anew from the sound as the command does."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from app.audio.sound import Span
from app.errors import NoSoundError, UserError
from app.formats.spectrogram import DATA_FORMATS, SpectrogramData, SpectrogramSpec, check_size
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.timeline.timeline import Timeline
from app.storage import write_atomically
from app.ui.paint.figure import PICTURE_FORMATS
from app.ui.plots.spectrogram_figure import Pitch, SpectrogramFigure, image_size
from app.ui.timeline.panel import TimePanel
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.pictures import Picture, ask_export_path, check_suffix
from app.worker.spans import Reader, span_power
from dspcore import FrequencyAxis

# Computing a longer span would hold up the window for over a quarter of a second.
_LONGEST_AT_ONCE_S = 60.0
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
        timeline: Timeline,
        dialogs: Dialogs,
        panel: TimePanel,
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._timeline = timeline
        self._dialogs = dialogs
        self._panel = panel

    def figure(self) -> SpectrogramFigure:
        """Return the picture of what is in view, without delay. A long span's is the screen's."""
        subject, settings = self._subject(self._span_in_view_s), self._preferences.settings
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
        """Save the selection, or else what is in view."""
        settings, selection = self._preferences.settings, self._timeline.selection
        subject = self._subject(selection.span_s if selection else self._span_in_view_s)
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

    @property
    def _span_in_view_s(self) -> Span:
        start_s, end_s = self._timeline.viewport.span_s
        return start_s + self._timeline.origin_s, end_s + self._timeline.origin_s

    def _subject(self, span_s: Span) -> _Subject:
        settings, plot = self._preferences.settings, self._panel.spectrogram
        if not settings.keeps_spectrogram:
            raise UserError("The spectrogram is switched off. Show it from the View menu first.")
        if not (excerpt := self._timeline.excerpt(span_s)):
            raise NoSoundError("The spectrogram is empty. Let some sound pass and try again.")
        sound, (low_hz, high_hz) = excerpt.sound, plot.range_hz
        axis = FrequencyAxis(max(low_hz, 0.0), min(high_hz, sound.rate_hz / 2), 1, plot.log)
        return _Subject(
            self._timeline.title,
            sound.rate_hz,
            excerpt.channel if sound.channels > 1 else None,
            SpectrogramSpec(excerpt.span_s, 1, axis, settings.plain_spectrogram),
            partial(sound.read, excerpt.channel),
            self._panel.pitch(excerpt.span_s),
        )
