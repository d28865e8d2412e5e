"""What passes between the window and the worker."""

from dataclasses import dataclass, replace

from app.worker.metering import MeterConfig, MeterReading
from dspcore import Frame, Spectrum, SpectrumSettings, Tuning
from dspcore.analyzer import reread
from dspcore.arrays import FloatArray
from dspcore.measure.channel_spectra import ChannelSpectra


@dataclass(frozen=True)
class Config:
    """What the window asks of the worker."""

    channel: int | None
    tuning: Tuning
    spectrum: SpectrumSettings
    average_s: float = 0.0
    peak_hold: bool = False
    curve_restarts: int = 0  # each change starts the average and the peak hold afresh
    all_channels: bool = False  # whether each channel gets a spectrum
    note_meters: bool = False  # inharmonicity, beats, strums and settled notes
    melody: bool = False  # whether to cut the sound into notes
    charts: bool = False  # whether to chart its chords
    notes_tuning: Tuning | None = None  # with one, the chart has each note too
    spectrogram: bool = True
    plain_spectrogram: SpectrumSettings | None = None  # None is the reassigned one
    # While the spectrum is hidden, only its average and peak hold are kept up.
    spectrum_shows: bool = True
    meter: MeterConfig | None = None
    meter_resets: int = 0
    # The frequency of the reference tone, which the input may hear.
    tone_hz: float | None = None


@dataclass(frozen=True, eq=False)
class Display:
    """Everything that one picture of the screen shows. A snapshot is made from one of these."""

    config: Config
    frame: Frame
    time_s: float  # in the file, for a file; otherwise since the input opened
    arrival_s: float  # `time.perf_counter()` when the newest sample reached the ring
    spectrum: Spectrum
    mean_power: FloatArray | None  # of several windows
    average_s: float  # how much sound it holds; 0 where `power` is one window's
    held_power: FloatArray | None
    held_s: float = 0.0  # for how long
    channels: ChannelSpectra | None = None  # averaged as `power` is
    position: int = 0  # in the ring, just past the newest sample
    meter: MeterReading | None = None
    averaged_sound: FloatArray | None = None  # at an earlier moment, what `power` averages
    span_s: tuple[float, float] | None = None  # of a selection
    settled_hz: float | None = None  # of a note that was played and holds steady
    masked_by_tone: bool = False  # a sound is not read because it may be the reference tone

    @property
    def power(self) -> FloatArray:
        """The power of each bin, averaged if averaging is on. It is computed when first read."""
        return self.spectrum.power if self.mean_power is None else self.mean_power

    @property
    def windows(self) -> float:
        """How many independent windows `power` averages, at the least."""
        return max(self.average_s * self.spectrum.rate_hz / len(self.spectrum.samples), 1)

    def under(self, config: Config) -> "Display":
        """Return the same moment under other settings, for a frozen or paused screen."""
        if config.spectrum != self.config.spectrum:
            return self.transformed(config)
        held = self.held_power if config.peak_hold else None
        channels = self.channels if config.all_channels else None
        return replace(self._reread(config), held_power=held, channels=channels)

    def transformed(self, config: Config) -> "Display":
        """Return it with its spectrum made anew from the sound."""
        same = replace(self._reread(config), held_power=None, channels=None)
        rate_hz = self.frame.rate_hz
        if self.averaged_sound is None:
            spectrum = config.spectrum.newest(self.frame.samples, rate_hz)
            return replace(same, spectrum=spectrum, mean_power=None, average_s=0.0)
        spectrum, power = config.spectrum.average(self.averaged_sound, rate_hz)
        average_s = len(self.averaged_sound) / rate_hz
        return replace(same, spectrum=spectrum, mean_power=power, average_s=average_s)

    def _reread(self, config: Config) -> "Display":
        frame = reread(self.frame, config.tuning, config.spectrum)
        meter = self.meter if config.meter == self.config.meter else None
        return replace(self, config=config, frame=frame, meter=meter)


@dataclass(frozen=True, eq=False)
class Column:
    """What is remembered of one frame."""

    duration_s: float
    cents: float | None
    frame: Frame  # without its sound and spectra
    position: int  # these two as in `Display`
    time_s: float
