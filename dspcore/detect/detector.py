"""The detector: samples in, and for every hop the pitch, the notes and the chord out."""

from dataclasses import dataclass

from dspcore.arrays import FloatArray
from dspcore.detect.decimator import Decimator
from dspcore.detect.evidence import Evidence, Listener
from dspcore.detect.needle import FILL_HOPS, Needle
from dspcore.detect.novelty import ATTACK
from dspcore.detect.partials import Partial
from dspcore.detect.polyphony import SAME, is_one_note, split
from dspcore.detect.roster import Roster, nearest_midi
from dspcore.detect.series import RESOLVED_BINS, Measure, measure
from dspcore.detect.tracker import Tracker

HOP_S = 0.01
BATCH_HOPS = 64  # enough to spread the cost of numpy's calls, few enough to stay in the cache
CHORD_HOPS = 20  # the long window has split a chord into notes by the time that it is this old
SETTLED = 0.9  # a lone note this settled stays a note when its fundamental dies


@dataclass(frozen=True, slots=True)
class DetectedNote:
    """A sounding note. `amplitude` is its fundamental's, linear, with 1.0 at full scale."""

    midi: int
    hz: float
    amplitude: float


@dataclass(frozen=True, slots=True)
class Detection:
    """The tuner's reading, every sounding note from low to high, and their chord."""

    pitch_hz: float | None
    notes: tuple[DetectedNote, ...]
    chord: str | None


_NOTHING = Detection(None, (), None)


class Detector:
    """Reads a stream of mono samples, `hop` at a time, causally and in constant memory.

    `a4_hz` places the semitones for `midi` and `chord`, and may be set between calls.
    """

    def __init__(self, rate_hz: float, *, a4_hz: float = 440.0) -> None:
        self.a4_hz = a4_hz
        self._decimator = Decimator(rate_hz)
        working_hop = round(HOP_S * self._decimator.rate_hz)
        self.hop = working_hop * self._decimator.factor
        self._listener = Listener(self._decimator.rate_hz, working_hop)
        self._tracker = Tracker()
        self._needle = Needle()
        self._roster = Roster()
        self._long: list[Partial] = []
        self._long_measures: dict[float, Measure | None] = {}
        self._long_notes = self._calm_hops = 0
        self._notes: tuple[DetectedNote, ...] = ()
        self._vouched = False
        self._shown: DetectedNote | None = None

    def process(self, samples: FloatArray) -> list[Detection]:
        """Return a Detection for each hop in `samples`, which must be finite."""
        if samples.ndim != 1 or len(samples) % self.hop:
            raise ValueError(f"expected whole hops of {self.hop} mono samples; got {samples.shape}")
        detections: list[Detection] = []
        batch = BATCH_HOPS * self.hop
        for start in range(0, len(samples), batch):
            working = self._decimator.process(samples[start : start + batch])
            detections += map(self._detect, self._listener.process(working))
        return detections

    def _detect(self, evidence: Evidence) -> Detection:
        if evidence.long is not None:
            self._long, self._long_measures = evidence.long, {}
        self._calm_hops = 0 if evidence.novelty > ATTACK else self._calm_hops + 1
        pitch_hz = self._read_pitch(evidence)
        if evidence.long is not None:
            self._read_notes(evidence.short, pitch_hz)
        if pitch_hz is None:
            self._shown = None
        elif (self._shown or not self._tracker.faint) and self._vouch(evidence.short, pitch_hz):
            held = self._shown.midi if self._shown else None
            midi = nearest_midi(pitch_hz, held, self.a4_hz)
            self._shown = DetectedNote(midi, pitch_hz, self._needle.amplitude)
        if len(self._notes) > 1:
            self._shown = None  # or what the tracker made of the chord would linger after it
            pitch_hz = pitch_hz and self._among_notes(pitch_hz)
            return Detection(pitch_hz, self._notes, self._roster.chord)
        return Detection(self._shown.hz, (self._shown,), None) if self._shown else _NOTHING

    def _read_pitch(self, evidence: Evidence) -> float | None:
        rough_hz = self._tracker.update(evidence.scores, evidence.novelty)
        if rough_hz is None:
            self._needle.reset()
            return None
        if self._tracker.faint:
            return self._needle.update(rough_hz, None, None)
        short = measure(evidence.short, rough_hz, self._listener.short_bin_hz)
        if rough_hz not in self._long_measures:
            self._long_measures[rough_hz] = measure(
                self._long, rough_hz, self._listener.long_bin_hz
            )
        return self._needle.update(rough_hz, short, self._long_measures[rough_hz])

    def _vouch(self, short: list[Partial], pitch_hz: float) -> bool:
        """Whether to show a pitch. With nothing at its fundamental, it may be a chord's root."""
        self._vouched = (
            (self._vouched and self._needle.hops > 1)
            or self._needle.amplitude > 0
            or (self._needle.hops > CHORD_HOPS and bool(self._long) and self._long_notes < 2)
            or self._is_one_note(short, pitch_hz)
        )
        return self._vouched

    def _read_notes(self, short: list[Partial], pitch_hz: float | None) -> None:
        shown_hz = [note.hz for note in self._notes]
        held = self._tracker.settled > SETTLED and len(shown_hz) == 1
        is_sure = pitch_hz and (
            (held and abs(shown_hz[0] / pitch_hz - 1) < SAME) or self._is_one_note(short, pitch_hz)
        )
        sure_hz = pitch_hz if is_sure else None
        notes = split(self._long, self._listener.long_bin_hz, shown_hz, sure_hz)
        self._long_notes = len(notes)
        self._roster.update(notes, self._long, self.a4_hz)
        self._notes = tuple(
            DetectedNote(voice.midi, voice.heard.hz, voice.heard.amplitude)
            for voice in self._roster.voices
        )

    def _is_one_note(self, short: list[Partial], pitch_hz: float) -> bool:
        """Ask both windows, since vibrato smears the long one and a low note the short one."""
        short_bin_hz = self._listener.short_bin_hz
        if pitch_hz > RESOLVED_BINS * short_bin_hz and is_one_note(short, pitch_hz, short_bin_hz):
            return True
        return is_one_note(self._long, pitch_hz, self._listener.long_bin_hz)

    def _among_notes(self, pitch_hz: float) -> float:
        """The reading while several notes sound: one of them, never their common fundamental."""
        is_new = self._needle.amplitude > 0 and self._needle.hops < FILL_HOPS
        same = next((note.hz for note in self._notes if abs(note.hz / pitch_hz - 1) < SAME), None)
        if is_new and (same is None or self._calm_hops < FILL_HOPS):
            return pitch_hz  # the long window has yet to fill with it
        return same or self._roster.newest().heard.hz
