"""Frames in, chord events out."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from dspcore.frame import Frame
from dspcore.harmony.events import ChordEvent
from dspcore.harmony.scores import NO_CHORD, change_cost, chroma, state_scores
from dspcore.harmony.spans import Span
from dspcore.harmony.steps import STEP_S, Step, StepReader
from dspcore.harmony.viterbi import FixedLagViterbi

_HINDSIGHT_STEPS = round(3.0 / STEP_S)
_REST_STEPS = round(1.0 / STEP_S)  # A longer rest ends a chord, and a shorter one belongs to it.
_FILL_STEPS = round(1.5 / STEP_S)
_ATTACK_STEPS = 3  # A chord's attack may come this long before the detector lists a note.
_ATTACK_FLUX = 0.4  # Steady noise has about half as much.
_NOTE_S = 0.3  # A pitch class that sounds this long is one note's evidence of the key.
_KEY_DECAY = 1 - STEP_S / 60  # The key is judged on about the last minute.


class ChordSegmenter:
    """Cuts one `Analyzer`'s frames into a chart of chords, in constant memory.

    A chord is returned three to five seconds after its end, and `flush` returns the last ones. The
    result does not depend on how the frames are handed over. A melody has no chords.

    >>> import numpy as np
    >>> time_s = np.arange(8000) / 8000
    >>> def triad(*midis):
    ...     return sum(0.2 * np.sin(2 * np.pi * midi_to_hz(m) * time_s) for m in midis)
    >>> sound = np.concatenate([triad(60, 64, 67), triad(62, 65, 69)])
    >>> segmenter = ChordSegmenter()
    >>> chords = segmenter.process(Analyzer(8000).process(sound)) + segmenter.flush()
    >>> [(event.chord, round(event.start_s)) for event in chords]
    [('C', 0), ('Dm', 1)]
    """

    def __init__(self) -> None:
        self._reset()

    def process(self, frames: Iterable[Frame]) -> list[ChordEvent]:
        """Take the next frames, and return the chords that can no longer change."""
        return [event for step in self._reader.process(frames) for event in self._take(step)]

    def pending(self) -> list[ChordEvent]:
        """Return the chords since those, as they seem now. Later sound may change them."""
        return self._finish(self._chart.copy())

    def flush(self) -> list[ChordEvent]:
        """End the stream. The next frames may be those of another."""
        events = [event for step in self._reader.flush() for event in self._take(step)]
        events += self.pending()
        self._reset()
        return events

    def _reset(self) -> None:
        self._reader = StepReader()
        self._chart = _Chart()
        self._decoder: FixedLagViterbi | None = None  # None between phrases
        self._undecided: deque[Step] = deque()
        self._rest: deque[Step] = deque(maxlen=_REST_STEPS)  # the steps since a note last sounded

    def _take(self, step: Step) -> list[ChordEvent]:
        self._chart.hear(step)
        if step.is_sounding:
            self._decode([*self._rest, step])
            self._rest.clear()
            return self._chart.take()
        self._rest.append(step)
        if not self._decoder or len(self._rest) < _REST_STEPS:
            return []
        events = self._finish(self._chart)
        self._decoder = None
        self._undecided.clear()
        return events

    def _finish(self, chart: "_Chart") -> list[ChordEvent]:
        """End a chart with the likeliest states of the undecided steps."""
        states = self._decoder.undecided if self._decoder else []
        for step, state in zip(self._undecided, states, strict=True):
            chart.add(step, state)
        chart.close()
        return chart.take()

    def _decode(self, steps: list[Step]) -> None:
        if not self._decoder:  # A phrase begins at the strongest onset before its first note.
            self._decoder = FixedLagViterbi(NO_CHORD + 1, _HINDSIGHT_STEPS)
            steps = steps[-_ATTACK_STEPS - 1 :]
            fluxes = [step.flux for step in steps]
            steps = steps[fluxes.index(max(fluxes)) if max(fluxes) > _ATTACK_FLUX else -1 :]
        for step in steps:
            self._undecided.append(step)
            state = self._decoder.update(state_scores(step), change_cost(step))
            if state is not None:
                self._chart.add(self._undecided.popleft(), state)


class _Chart:
    """Gathers decided steps into spans, and spans into events.

    A short span of too few notes for a chord is a fill, and belongs to the chord before it.
    """

    def __init__(self) -> None:
        self._span: Span | None = None
        self._before: Span | None = None  # the chord that `_span` may yet prove to be a fill of
        self._events: list[ChordEvent] = []
        self._recent = np.zeros(12)  # how many notes of each pitch class were lately heard

    def copy(self) -> "_Chart":
        twin = _Chart()
        twin._span = self._span and self._span.copy()
        twin._before = self._before and self._before.copy()
        twin._recent = self._recent
        return twin

    def hear(self, step: Step) -> None:
        self._recent = _KEY_DECAY * self._recent + chroma(step.probabilities) * (STEP_S / _NOTE_S)

    def add(self, step: Step, state: int) -> None:
        if self._span and not self._span.takes(state):
            self._join_fill()
        if not (self._span and self._span.takes(state)):
            self._before = self._span if self._span and self._span.is_chord else None
            self._span = Span(state, step.start_s)
        self._span.add(step)
        if self._span.is_chord or self._span.steps > _FILL_STEPS:
            self._release()

    def close(self) -> None:
        self._join_fill()
        if self._span and self._span.is_chord:
            self._events.append(self._span.event(self._recent))
        self._span = None

    def take(self) -> list[ChordEvent]:
        events, self._events = self._events, []
        return events

    def _join_fill(self) -> None:
        if self._before and self._span:
            self._before.end_s = self._span.end_s
            self._span, self._before = self._before, None

    def _release(self) -> None:
        if self._before:
            self._events.append(self._before.event(self._recent))
            self._before = None
