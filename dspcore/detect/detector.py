"""The detector: samples in, and for every hop the pitch, the notes and the chord out."""

from typing import NamedTuple

from dspcore.arrays import FloatArray
from dspcore.detect.harmony import Harmony
from dspcore.detect.listener import Heard, Listener
from dspcore.detect.network import shipped_weights
from dspcore.detect.picture import STEP_S
from dspcore.detect.roster import Roster
from dspcore.detect.voice import Voice
from dspcore.fourier.resample import Decimator
from dspcore.music.cents import cents_to_hz
from dspcore.music.naming import common_offset_cents, name_note
from dspcore.music.tuning import Target, Tuning
from dspcore.tuner.onsets import OnsetDetector
from dspcore.tuner.vibrato import Vibrato

STEP_HOPS = 2  # the network takes a step at every second hop
UNSEEN_CENTS = 0.1  # a smaller move is not worth a new reading
BATCH_HOPS = 64  # enough to spread the cost of numpy's calls, few enough to stay in the cache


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


NOTHING = Detection(None, (), None)


class Detector:
    """Reads a stream of mono samples, `hop` at a time, causally and in constant memory.

    `tuning` names the notes, and may be set between calls. Its locked key, if any, is sought.
    """

    def __init__(self, rate_hz: float, tuning: Tuning) -> None:
        self.tuning = tuning
        self._decimator = Decimator(rate_hz)
        working_hop = round(STEP_S / STEP_HOPS * self._decimator.rate_hz)
        self.hop = working_hop * self._decimator.factor
        self._listener = Listener(
            self._decimator.rate_hz, STEP_HOPS * working_hop, shipped_weights()
        )
        self._roster, self._harmony = Roster(), Harmony()
        self._shown: list[Voice] = []  # the tuner's first
        self._vibrato: Vibrato | None = None
        self._hops = 0
        self._onsets = OnsetDetector(self.hop / rate_hz)
        self._offset: float | None = None
        self._newest, self._newest_tuning = NOTHING, tuning

    def process(self, samples: FloatArray) -> list[Detection]:
        """Return a Detection for each hop in `samples`, which must be finite."""
        if samples.ndim != 1 or len(samples) % self.hop:
            raise ValueError(f"expected whole hops of {self.hop} mono samples; got {samples.shape}")
        key = self.tuning.locked_key
        self._listener.key_hz = None if key is None else self.tuning.note_hz(key)
        detections = []
        for start in range(0, len(samples), BATCH_HOPS * self.hop):
            batch = samples[start : start + BATCH_HOPS * self.hop]
            if self._offset is None:  # or an input's offset would begin the stream with a thump
                self._offset = float(batch[0])
            working = self._decimator.process(batch - self._offset)
            steps = iter(self._listener.process(working))
            for is_onset in self._onsets.process(working.reshape(len(batch) // self.hop, -1)):
                self._hops += 1
                if self._hops % STEP_HOPS:
                    detections.append(self._between())
                else:
                    self._step(next(steps))
                    detections.append(self._report())
                if is_onset:
                    detections[-1] = detections[-1]._replace(is_onset=True)
        return detections

    def _step(self, heard: Heard) -> None:
        roster = self._roster
        roster.update(heard.opinions, heard.level)
        others = [v for v in roster.notes if v is not roster.lead]
        others = [v for v in others if not (self._vibrato and self._vibrato.covers(v.rough_cents))]
        voices = [roster.lead, *others] if roster.lead else []
        for voice in voices:
            if heard.short and voice.is_heard:
                voice.measure(heard.short, heard.long, alone=not others)
            else:
                voice.hold()
        self._shown = [voice for voice in voices if voice.pitch.cents and not voice.pitch.is_hum]
        if self._shown:
            self._vibrato = self._vibrato or Vibrato(self._shown[0].cents, STEP_S)
            self._vibrato.update(self._shown[0].cents)
        else:
            self._vibrato = None

    def _report(self) -> Detection:
        if self._newest_tuning is not self.tuning:
            for voice in self._roster.voices:
                voice.note = None
        self._newest, self._newest_tuning = self._detection(), self.tuning
        return self._newest

    def _detection(self) -> Detection:
        if len(self._shown) < 2:
            self._harmony.reset()
        if not self._vibrato:
            return NOTHING
        lead, *others = self._shown
        pitches_hz = [cents_to_hz(self._vibrato.centre), *(cents_to_hz(v.cents) for v in others)]
        offset = common_offset_cents(self.tuning, pitches_hz, [v.note for v in self._shown])
        named: dict[int, Voice] = {}
        for voice, hz in zip(self._shown, pitches_hz, strict=True):
            named.setdefault(self._name(voice, hz, offset), voice)
        notes = tuple(
            DetectedNote(midi, cents_to_hz(voice.cents), voice.pitch.amplitude)
            for midi, voice in sorted(named.items())
        )
        chord = None
        if len(named) > 1:  # notes that are too doubtful to list have their say too
            chances = [(midi, voice.sounds) for midi, voice in named.items()]
            for voice in self._roster.voices:
                if voice not in self._roster.notes:
                    midi = self._name(voice, cents_to_hz(voice.cents), offset)
                    chances.append((midi, voice.sounds))
            chord = self._harmony.name(chances, list(named))
        swing_cents = lead.cents - self._vibrato.centre
        return Detection(cents_to_hz(lead.cents), notes, chord, swing_cents, lead.note)

    def _name(self, voice: Voice, hz: float, offset_cents: float) -> int:
        voice.note = name_note(self.tuning, hz, voice.note, offset_cents)
        return voice.note.midi

    def _between(self) -> Detection:
        """Halfway to the next step, a lone note has gone on as it was moving."""
        newest = self._newest if self._newest_tuning is self.tuning else self._report()
        on_cents = self._shown[0].speed_cents / STEP_HOPS if len(newest.notes) == 1 else 0.0
        if abs(on_cents) < UNSEEN_CENTS or not newest.pitch_hz:
            return newest
        hz = newest.pitch_hz * cents_to_hz(on_cents)
        return newest._replace(
            pitch_hz=hz,
            notes=(newest.notes[0]._replace(hz=hz),),
            swing_cents=newest.swing_cents and newest.swing_cents + on_cents,
        )
