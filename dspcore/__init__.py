"""Tonescope's signal processing, on numpy alone.

The names in `__all__` are the public interface and keep working in every release. The modules
behind them are internal.
"""

from dspcore.analyzer import Analyzer
from dspcore.fourier.grid import FrequencyAxis
from dspcore.fourier.reassigned import ReassignedSpectrogram
from dspcore.fourier.spectrum import Spectrum, SpectrumSettings
from dspcore.fourier.transform import (
    bin_to_hz,
    dft,
    fft,
    hz_to_bin,
    idft,
    ifft,
    magnitude_and_phase,
)
from dspcore.frame import Frame, Note
from dspcore.harmony.events import ChordEvent, ChordNote
from dspcore.harmony.segmenter import ChordSegmenter
from dspcore.measure.levels import Levels
from dspcore.measure.loudness import Loudness
from dspcore.measure.summary import Summary, measure_sound
from dspcore.measure.tones import Tone, Tones
from dspcore.melody.events import NoteEvent
from dspcore.melody.intonation import Intonation, NoteSummary
from dspcore.melody.segmenter import NoteSegmenter
from dspcore.melody.transcriber import NoteTranscriber
from dspcore.music.keys import Key
from dspcore.music.notes import hz_to_midi, midi_to_hz, note_name
from dspcore.music.tuning import Target, Tuning
from dspcore.sinusoids.peaks import Peak, find_peaks
from dspcore.tuner.beats import Beat
from dspcore.tuner.strum import Strum

__all__ = [
    "Analyzer",
    "Beat",
    "ChordEvent",
    "ChordNote",
    "ChordSegmenter",
    "Frame",
    "FrequencyAxis",
    "Intonation",
    "Key",
    "Levels",
    "Loudness",
    "Note",
    "NoteEvent",
    "NoteSegmenter",
    "NoteSummary",
    "NoteTranscriber",
    "Peak",
    "ReassignedSpectrogram",
    "Spectrum",
    "SpectrumSettings",
    "Strum",
    "Summary",
    "Target",
    "Tone",
    "Tones",
    "Tuning",
    "bin_to_hz",
    "dft",
    "fft",
    "find_peaks",
    "hz_to_bin",
    "hz_to_midi",
    "idft",
    "ifft",
    "magnitude_and_phase",
    "measure_sound",
    "midi_to_hz",
    "note_name",
]
