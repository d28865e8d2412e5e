"""The detector: samples in, and for every hop the pitch, the notes and the chord out."""

from typing import NamedTuple

import numpy as np

from dspcore.arrays import FloatArray
from dspcore.detect.chord_estimator import ChordEstimator
from dspcore.detect.features import STEP_S
from dspcore.detect.front_end import FrontEnd, FrontEndStep
from dspcore.detect.network import shipped_weights
from dspcore.detect.track import Candidate, NoteTrack
from dspcore.detect.tracker import NoteTracker, likely_candidates
from dspcore.fourier.resample import Decimator
from dspcore.music.cents import cents_to_hz
from dspcore.music.naming import common_offset_cents, name_note
from dspcore.music.tuning import Target, Tuning
from dspcore.tuner.onsets import OnsetDetector
from dspcore.tuner.vibrato import Vibrato

# The sound is lowered to a rate a little above this, so that the cost is alike at every rate. The
# filter is flat to 4.5 kHz, a sharp C8, and delays by about 1 ms. Its aliases are 80 dB down.
LOWEST_RATE_HZ = 11000.0
TAPS_PER_FACTOR = 28
KAISER_BETA = 8.0

STEP_HOPS = 2  # the front end takes a step at every second hop
RESTING_STEPS = 4  # a still pitch in an unchanged sound is measured once in this many steps
LEAST_MOVE_CENTS = 0.1  # a smaller move is not worth a new reading
BATCH_HOPS = 256  # enough to spread the cost of numpy's calls, few enough to need little memory


class DetectedNote(NamedTuple):
    """A sounding note. `amplitude` is its fundamental's, linear, with 1.0 at full scale."""

    midi: int
    hz: float
    amplitude: float


class Detection(NamedTuple):
    """The tuner's reading, every sounding note from low to high, and their chord."""

    pitch_hz: float | None
    notes: tuple[DetectedNote, ...]
    chord: str | None
    swing_cents: float = 0.0  # how far a vibrato has the pitch above its centre
    note: Target | None = None  # the name that the tuner's note has among `notes`
    is_onset: bool = False
    probabilities: tuple[tuple[int, float], ...] = ()  # by MIDI number; of doubtful notes too


NOTHING = Detection(None, (), None)


class Detector:
    """Reads a stream of mono samples, `hop` at a time, causally and in constant memory.

    `tuning` names the notes, and may be set between calls. Its locked key, if any, is sought.
    """

    def __init__(self, rate_hz: float, tuning: Tuning) -> None:
        self.tuning = tuning
        factor = max(1, int(rate_hz // LOWEST_RATE_HZ))
        length = TAPS_PER_FACTOR * factor
        self._decimator = Decimator(factor, length, KAISER_BETA, np.zeros(length - factor))
        working_hop = round(STEP_S / STEP_HOPS * (rate_hz / factor))
        self.hop = working_hop * factor
        self._front_end = FrontEnd(rate_hz / factor, STEP_HOPS * working_hop, shipped_weights())
        self._tracker = NoteTracker()
        self._chords = ChordEstimator()
        self._shown: list[NoteTrack] = []  # the tuner's note comes first
        self._vibrato: Vibrato | None = None
        self._hops = 0
        self._candidates: list[Candidate] = []  # they stand until the network runs again
        self._onsets = OnsetDetector(self.hop / rate_hz)
        self._offset: float | None = None
        self._newest = NOTHING
        self._newest_tuning = tuning  # the one that named the notes of `_newest`

    def process(self, samples: FloatArray) -> list[Detection]:
        """Return a Detection for each hop in `samples`, which must be finite."""
        if samples.ndim != 1 or len(samples) % self.hop:
            raise ValueError(f"expected whole hops of {self.hop} mono samples; got {samples.shape}")
        key = self.tuning.locked_key
        self._front_end.overrides.key_hz = None if key is None else self.tuning.note_hz(key)
        detections = []
        for start in range(0, len(samples), BATCH_HOPS * self.hop):
            batch = samples[start : start + BATCH_HOPS * self.hop]
            if self._offset is None:  # An input's DC offset would begin the stream with a thump.
                self._offset = float(batch[0])
            working = self._decimator.process(batch - self._offset)
            steps = iter(self._front_end.process(working))
            for is_onset in self._onsets.process(working.reshape(len(batch) // self.hop, -1)):
                self._hops += 1
                if self._hops % STEP_HOPS:
                    detections.append(self._extrapolate())
                else:
                    has_changed = self._step(next(steps))
                    detections.append(self._report() if has_changed else self._extrapolate())
                if is_onset:
                    detections[-1] = detections[-1]._replace(is_onset=True)
        return detections

    def _step(self, step: FrontEndStep) -> bool:
        """Return whether the reading may have changed."""
        tracker = self._tracker
        shown_before = self._shown
        if step.candidates is not None:
            self._candidates = likely_candidates(step.candidates)
        tracker.update(self._candidates, step.level)
        others = [t for t in tracker.notes if t is not tracker.lead]
        others = [t for t in others if not (self._vibrato and self._vibrato.covers(t.rough_cents))]
        tracks = [tracker.lead, *others] if tracker.lead else []
        may_skip = step.is_steady and step.number % RESTING_STEPS != 0
        has_measured = False
        for track in tracks:
            if not (step.short and track.has_candidate):
                track.hold()
            elif may_skip and track.pitch.is_at_rest:
                track.hold()
                track.pitch.skip()
            else:
                track.measure(step.short, step.long, alone=not others)
                has_measured = True
        self._shown = [track for track in tracks if track.pitch.cents and not track.pitch.is_hum]
        if self._shown:
            self._vibrato = self._vibrato or Vibrato(self._shown[0].cents, STEP_S)
            self._vibrato.update(self._shown[0].cents)
        else:
            self._vibrato = None
        return step.candidates is not None or has_measured or self._shown != shown_before

    def _report(self) -> Detection:
        if self._newest_tuning is not self.tuning:
            for track in self._tracker.tracks:
                track.note = None
        self._newest = self._detection()
        self._newest_tuning = self.tuning
        return self._newest

    def _detection(self) -> Detection:
        if len(self._shown) < 2:
            self._chords.reset()
        if not self._vibrato:
            return NOTHING
        lead, *others = self._shown
        pitches_hz = [cents_to_hz(self._vibrato.centre), *(cents_to_hz(t.cents) for t in others)]
        offset = common_offset_cents(self.tuning, pitches_hz, [t.note for t in self._shown])
        named: dict[int, NoteTrack] = {}
        for track, hz in zip(self._shown, pitches_hz, strict=True):
            track.note = name_note(self.tuning, hz, track.note, offset)
            named.setdefault(track.note.midi, track)
        notes = tuple(
            DetectedNote(midi, cents_to_hz(track.cents), track.pitch.amplitude)
            for midi, track in sorted(named.items())
        )
        probabilities = [(midi, track.sounds) for midi, track in named.items()]
        for track in self._tracker.tracks:
            if track not in self._tracker.notes:
                doubtful = name_note(self.tuning, cents_to_hz(track.cents), track.note, offset)
                probabilities.append((doubtful.midi, track.sounds))
        return Detection(
            pitch_hz=cents_to_hz(lead.cents),
            notes=notes,
            chord=self._chords.update(probabilities, list(named)) if len(named) > 1 else None,
            swing_cents=lead.cents - self._vibrato.centre,
            note=lead.note,
            probabilities=tuple(probabilities),
        )

    def _extrapolate(self) -> Detection:
        """Return the reading with no new measurement: a lone note moves on at its speed."""
        newest = self._newest if self._newest_tuning is self.tuning else self._report()
        move_cents = self._shown[0].speed_cents / STEP_HOPS if len(newest.notes) == 1 else 0.0
        if abs(move_cents) < LEAST_MOVE_CENTS or not newest.pitch_hz:
            return newest
        hz = newest.pitch_hz * cents_to_hz(move_cents)
        return newest._replace(
            pitch_hz=hz,
            notes=(newest.notes[0]._replace(hz=hz),),
            swing_cents=newest.swing_cents and newest.swing_cents + move_cents,
        )
