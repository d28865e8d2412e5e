"""The streaming analyzer behind the window, `analyze` and `snapshot`: sound in, frames out."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from dspcore.arrays import FloatArray, as_samples, check_rate, without_damage
from dspcore.channels import LoudestChannel
from dspcore.detect import DetectedNote, Detection, Detector
from dspcore.fourier.spectrum import FFT_SIZES, Spectrum, SpectrumSettings
from dspcore.frame import Frame, Note
from dspcore.history import History
from dspcore.measure.running import RunningLevel
from dspcore.music.chords import name_chord
from dspcore.music.naming import common_offset_cents, name_note
from dspcore.music.notes import cents_between
from dspcore.music.tuning import Target, Tuning, check_tuning
from dspcore.tuner.meters import NOTHING, Meters
from dspcore.tuner.piano_partial import PartialFollower
from dspcore.tuner.strum import StrumMeter

_HISTORY_S = 1.5  # the longest span that a frame's readers want: a strum, or a beat
# A first block of so few samples on so many channels is an array that lies the wrong way.
_USUAL_CHANNELS, _UNHEARD_OF_CHANNELS = 16, 65
_DEFAULT_TUNING = Tuning()
_DEFAULT_SPECTRUM = SpectrumSettings()


class Analyzer:
    """Turns a stream into a frame every `hop` samples (about 10 ms).

    It is causal, and its frames do not depend on how the stream is cut into blocks. `channel`
    counts from 1; None follows the loudest. `spectrum=None` leaves the spectra out, and
    `meters=False` inharmonicity, beats and strums. These four may be changed between calls.

    >>> import numpy as np
    >>> sine = 0.5 * np.sin(2 * np.pi * 440 * np.arange(8000) / 8000)
    >>> frame = Analyzer(8000).process(sine)[-1]
    >>> frame.note, round(frame.pitch_hz, 2)
    ('A4', 440.0)
    """

    def __init__(
        self,
        rate_hz: float,
        *,
        channel: int | None = None,
        tuning: Tuning = _DEFAULT_TUNING,
        spectrum: SpectrumSettings | None = _DEFAULT_SPECTRUM,
        meters: bool = True,
    ) -> None:
        check_rate(rate_hz, for_analysis=True)
        check_tuning(tuning)
        if not isinstance(spectrum, SpectrumSettings | None):
            raise TypeError(f"expected SpectrumSettings(size=8192) or None; got {spectrum!r}")
        self.rate_hz = rate_hz
        self.channel = channel
        self.tuning = tuning
        self.spectrum = spectrum
        self.meters = meters
        self._meters = Meters(rate_hz)
        self._follower = PartialFollower(rate_hz)
        self._detector = Detector(rate_hz, tuning)
        self.hop = self._detector.hop
        self._loudest = LoudestChannel()
        self._history = History(max(FFT_SIZES[-1], round(_HISTORY_S * rate_hz)))
        self._pending = np.zeros((0, 1))
        self._level = RunningLevel()
        self._count = self._width = 0
        self._onset_s: float | None = None
        self._strums = StrumMeter(rate_hz)
        self._newest_spectrum: Spectrum | None = None
        self._held: tuple[Tuning, Target | None] = (tuning, None)

    def process(self, block: ArrayLike) -> list[Frame]:
        """Take samples shaped (count,) or (count, channels), and return the frames they complete.

        An integer array of 8 to 32 bits is scaled as PCM. NaN and infinity count as silence.
        """
        hops = self._whole_hops(block)
        if not len(hops):
            return []
        channels = [self.channel - 1] * len(hops) if self.channel else self._loudest.process(hops)
        mono = hops[:, 0] if hops.shape[1] == 1 else hops[np.arange(len(hops)), channels]
        recent = self._history.extend(mono.ravel())
        self._detector.tuning = self.tuning
        detections = self._detector.process(mono.ravel())
        levels, peaks = self._level.process(mono), np.abs(mono).max(axis=1).tolist()
        frames, before = [], None
        for index, found in enumerate(detections):
            if found is not before:  # most readings stand for two frames
                before, target = found, self._update_target(found)
                notes = _tuned(found.notes, self.tuning)
            self._count += self.hop
            end = self._history.length + (index + 1) * self.hop
            new_spectra = self._new_spectra(recent[:end])
            samples = recent[end - self._history.length : end]
            time_s, pitch_hz, partial = (self._count - 1) / self.rate_hz, found.pitch_hz, 1
            measured = (
                self._meters.update(pitch_hz, samples, self._count) if self.meters else NOTHING
            )
            if found.is_onset:
                self._onset_s = time_s
            strings = self.tuning.string_targets if self.meters else ()
            strum = self._strums.update(
                strings, samples, time_s, levels[index], len(notes), is_onset=found.is_onset
            )
            if (stretch := self.tuning.stretch) and target and pitch_hz:
                pitch_hz, partial = self._follower.update(
                    pitch_hz, target.midi, stretch, samples, time_s
                )
            frames.append(
                Frame(
                    time_s=time_s,
                    rate_hz=self.rate_hz,
                    channel=channels[index] + 1,
                    level_dbfs=levels[index],
                    peak=peaks[index],
                    pitch_hz=pitch_hz,
                    target=target,
                    notes=notes,
                    chord=found.chord,
                    samples=samples,
                    spectrum=self._newest_spectrum,
                    new_spectra=new_spectra,
                    inharmonicity=measured.inharmonicity,
                    beat=measured.beat,
                    partial=partial,
                    swing_cents=found.swing_cents,
                    onset_s=self._onset_s,
                    strum=strum,
                    probabilities=found.probabilities,
                )
            )
        return frames

    def _whole_hops(self, block: ArrayLike) -> FloatArray:
        """Return the complete hops as (hops, channels, samples), and keep the rest for later."""
        samples = as_samples(block)
        if samples.ndim == 1:
            samples = samples[:, np.newaxis]
        if samples.ndim != 2 or not samples.shape[1]:
            raise ValueError(f"expected (count,) or (count, channels); got shape {samples.shape}")
        count, width = samples.shape
        if not self._width and 0 < count <= _USUAL_CHANNELS and width >= _UNHEARD_OF_CHANNELS:
            raise ValueError(
                f"expected (count,) or (count, channels); got shape {samples.shape}, which looks "
                "like (channels, count). Pass its transpose: block.T"
            )
        self._width = width if count else self._width
        if self.channel is not None and not 1 <= self.channel <= width:
            raise ValueError(f"channel must be 1 to {width}, or None; got {self.channel}")
        samples = without_damage(samples)
        if len(self._pending):
            samples = np.concatenate([self._pending, samples])
        whole = len(samples) // self.hop * self.hop
        self._pending = samples[whole:]
        return np.ascontiguousarray(samples[:whole].reshape(-1, self.hop, width).swapaxes(1, 2))

    def _new_spectra(self, recent: FloatArray) -> tuple[Spectrum, ...]:
        """Return the windows that ended within the hop at the end of `recent`."""
        settings, newest = self.spectrum, self._newest_spectrum
        if settings is None:
            self._newest_spectrum = None
            return ()
        ages = range(self._count % settings.step, self.hop, settings.step)
        spectra = tuple(
            settings.newest(recent[: len(recent) - age], self.rate_hz) for age in reversed(ages)
        )
        if spectra:
            self._newest_spectrum = spectra[-1]
        elif newest is None or (len(newest.samples), newest.window, newest.fft_size) != (
            settings.size,
            settings.window,
            settings.size * settings.padding,
        ):
            self._newest_spectrum = settings.newest(recent, self.rate_hz)
        return spectra

    def _update_target(self, found: Detection) -> Target | None:
        tuning, held = self._held
        if found.pitch_hz is None or _is_chromatic(self.tuning):
            target = found.note
        else:
            centre_hz = found.pitch_hz * 2 ** (-found.swing_cents / 1200)
            target = self.tuning.target(centre_hz, held if tuning == self.tuning else None)
        self._held = (self.tuning, target)
        return target


def reread(frame: Frame, tuning: Tuning, spectrum: SpectrumSettings) -> Frame:
    """Return an earlier frame as it reads under other settings."""
    strum = frame.strum if frame.strum and frame.strum.targets == tuning.string_targets else None
    return replace(
        _renamed(frame, tuning),
        spectrum=spectrum.newest(frame.samples, frame.rate_hz),
        new_spectra=(),
        strum=strum,
    )


def _renamed(frame: Frame, tuning: Tuning) -> Frame:
    """Name a frame's notes in another tuning. Each keeps its name unless that is too far off."""
    if not (frame.notes and (centre_hz := frame.centre_hz)):
        return frame
    pitches_hz = [note.hz for note in frame.notes]
    lead = min(range(len(pitches_hz)), key=lambda i: abs(cents_between(pitches_hz[i], centre_hz)))
    pitches_hz[lead] = centre_hz
    held = [tuning.nearest_note(tuning.note_hz(note.midi)) for note in frame.notes]
    offset = common_offset_cents(tuning, pitches_hz, held)
    names = [name_note(tuning, *each, offset) for each in zip(pitches_hz, held, strict=True)]
    midis, chord = [name.midi for name in names], frame.chord
    if midis != [note.midi for note in frame.notes]:
        classes = {midi % 12 for midi in midis}
        chord = name_chord([float(number in classes) for number in range(12)], midis)
    notes = (DetectedNote(m, n.hz, n.amplitude) for m, n in zip(midis, frame.notes, strict=True))
    target = names[lead] if _is_chromatic(tuning) else tuning.target(centre_hz)
    return replace(frame, target=target, notes=_tuned(notes, tuning), chord=chord)


def _is_chromatic(tuning: Tuning) -> bool:
    return not tuning.strings and tuning.locked_key is None


def _tuned(notes: Iterable[DetectedNote], tuning: Tuning) -> tuple[Note, ...]:
    return tuple(
        Note(n.midi, n.hz, cents_between(n.hz, tuning.note_hz(n.midi)), n.amplitude) for n in notes
    )
