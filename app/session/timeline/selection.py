"""A selected span of sound, and its average."""

from dataclasses import dataclass, replace
from functools import partial

from app.audio.sound import Excerpt, Span
from app.formats.spectrogram import SHORTEST_SPAN_S
from app.session.events import Evented
from app.worker import Config
from app.worker.jobs import Job, Jobs
from app.worker.selection_analysis import SelectionDisplay, analyse_selection
from dspcore import ChordEvent


@dataclass(frozen=True)
class Selection:
    start: int  # in samples
    end: int
    rate_hz: int
    band_hz: Span | None = None  # to which hearing and saving are limited
    chord: ChordEvent | None = None  # of the chart, if that is what was selected

    @classmethod
    def between(
        cls, times_s: Span, extent_s: Span, rate_hz: int, band_hz: Span | None = None
    ) -> "Selection":
        """Return the span between two times in either order, inside `extent_s` and never empty."""
        first_s, last_s = extent_s
        start_s = max(min(*times_s, last_s - SHORTEST_SPAN_S), first_s)
        end_s = min(max(*times_s, start_s + SHORTEST_SPAN_S), last_s)
        return cls(round(start_s * rate_hz), round(end_s * rate_hz), rate_hz, band_hz)

    @property
    def span_s(self) -> Span:
        return self.start / self.rate_hz, self.end / self.rate_hz


class SelectionAverage:
    """Under new settings the old average stays until the new one is ready."""

    is_measuring, is_measuring_changed = Evented[bool]()

    def __init__(self, jobs: Jobs) -> None:
        self.display: SelectionDisplay | None = None
        self.is_measuring = False
        self._jobs = jobs
        self._job: Job | None = None
        self._excerpt: Excerpt | None = None
        self._chord: ChordEvent | None = None
        self._config: Config | None = None

    def update(self, excerpt: Excerpt | None, config: Config, chord: ChordEvent | None) -> None:
        if (excerpt, chord) != (self._excerpt, self._chord):
            self._excerpt = excerpt
            self._chord = chord
            self.display = self._config = None
            self.cancel()
        if excerpt and config != self._config:
            self._config = config
            self.cancel()
            self._job = self._jobs.submit(partial(analyse_selection, excerpt, config), self._keep)
        self.is_measuring = bool(self._job and self._job.is_pending and not self.display)

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()

    def _keep(self, display: SelectionDisplay) -> None:
        """The chart named its chord with hindsight, so that name stands for the frames' own."""
        if chord := self._chord:
            notes = tuple(note for note in display.frame.notes if note.midi in dict(chord.notes))
            display = replace(display, frame=replace(display.frame, chord=chord.chord, notes=notes))
        self.display = display
