"""Turn the tuner's frames into measurements of piano keys."""

from statistics import median

from app.formats.piano import Key
from dspcore import Frame
from dspcore.music.notes import cents_between
from dspcore.music.stretch import KEYS

_STEP_S = 0.12  # the top keys ring for little more than two of these
_STEADY_CENTS = 3.0  # from one step to the next; speech and a turning pin move more
_OWN_CENTS = (-400, 60)  # of a locked key. Pianos fall flat; further off, another key was played.


class KeyListener:
    """A key is measured while it holds steady, so neither its stroke nor its damping counts."""

    def __init__(self) -> None:
        self._midi: int | None = None
        self._pitches_hz: list[float] = []
        self._since_s = 0.0
        self._earlier_hz: float | None = None

    def hear(self, frame: Frame) -> tuple[int, Key] | None:
        if not (frame.target and frame.pitch_hz and frame.target.midi in KEYS):
            self._midi = None
            return None
        target = frame.target
        if target.midi != self._midi or frame.time_s < self._since_s:
            self._midi, self._since_s = target.midi, frame.time_s
            self._pitches_hz, self._earlier_hz = [], None
        self._pitches_hz.append(frame.pitch_hz)
        if frame.time_s - self._since_s < _STEP_S:
            return None
        earlier_hz, hz = self._earlier_hz, median(self._pitches_hz)
        self._pitches_hz, self._since_s, self._earlier_hz = [], frame.time_s, hz
        steady = earlier_hz and abs(cents_between(hz, earlier_hz)) <= _STEADY_CENTS
        if not (steady and _OWN_CENTS[0] <= cents_between(hz, target.hz) <= _OWN_CENTS[1]):
            return None
        # B falls as the tension rises, so a flat string will have less of it at pitch.
        b = frame.inharmonicity and frame.inharmonicity * (hz / target.hz) ** 2
        return target.midi, Key(hz, b)
