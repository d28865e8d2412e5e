"""What the analyzer knows at one moment."""

from dataclasses import dataclass, field

from dspcore.arrays import FloatArray
from dspcore.fourier.spectrum import Spectrum
from dspcore.music.notes import cents_between, note_name
from dspcore.music.tuning import Target
from dspcore.tuner.beats import Beat
from dspcore.tuner.strum import Strum


@dataclass(frozen=True)
class Note:
    """One sounding note.

    >>> Note(midi=61, hz=277.18, cents=0.0, amplitude=0.5).name
    'C#4'
    """

    midi: int
    hz: float
    cents: float
    amplitude: float  # the fundamental's; 1.0 is full scale

    @property
    def name(self) -> str:
        return note_name(self.midi)


@dataclass(frozen=True, eq=False)
class Frame:
    """One moment of analysis. Its arrays are read-only and never change.

    >>> import numpy as np
    >>> sine = 0.5 * np.sin(2 * np.pi * 440 * np.arange(8000) / 8000)
    >>> frame = Analyzer(8000, tuning=Tuning(a4_hz=442)).process(sine)[-1]
    >>> frame.note, round(frame.cents, 1), round(frame.level_dbfs)
    ('A4', -7.9, -6)
    """

    time_s: float  # of the newest sample used
    rate_hz: float
    channel: int  # the one analysed, counting from 1
    level_dbfs: float  # RMS, with a full-scale sine at 0
    peak: float  # the largest magnitude since the previous frame
    pitch_hz: float | None
    target: Target | None
    notes: tuple[Note, ...]
    chord: str | None
    samples: FloatArray = field(repr=False)  # recent sound, ending at time_s
    spectrum: Spectrum | None = field(repr=False)  # of the newest window
    new_spectra: tuple[Spectrum, ...] = field(repr=False)  # windows since the previous frame
    inharmonicity: float | None = None  # B of the tuner's note, if it is sure
    beat: Beat | None = None  # if two sources surely sound that note
    partial: int = 1  # the one that pitch_hz is read from; a higher one only on a piano
    swing_cents: float = 0.0  # how far a vibrato has the pitch above its centre
    onset_s: float | None = None  # the time of the latest attack: a pluck, a stroke or a knock
    strum: Strum | None = None  # the latest strum of the tuning's strings
    # The MIDI number and probability of each of `notes`, and of those too doubtful to list.
    probabilities: tuple[tuple[int, float], ...] = ()

    @property
    def beat_hz(self) -> float | None:
        return self.beat.hz if self.beat else None

    @property
    def note(self) -> str | None:
        return note_name(self.target.midi) if self.target else None

    @property
    def cents(self) -> float | None:
        if self.pitch_hz is None or self.target is None:
            return None
        return cents_between(self.pitch_hz, self.target.hz)

    @property
    def centre_hz(self) -> float | None:
        """The middle of a vibrato, which names the note. Without one, the pitch."""
        return self.pitch_hz and self.pitch_hz * 2 ** (-self.swing_cents / 1200)

    @property
    def centre_cents(self) -> float | None:
        cents = self.cents
        return None if cents is None else cents - self.swing_cents
