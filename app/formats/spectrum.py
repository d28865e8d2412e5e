"""A spectrum on its way out of the program, and its data formats."""

from dataclasses import dataclass

from app.text_format import window_title
from dspcore import Spectrum
from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.frame import Note
from dspcore.measure.scaling import PLAIN, Scaling

CSV_HEADER = "frequency_hz,level_dbfs,phase_rad"
AUDACITY_HEADER = "Frequency (Hz)\tLevel (dB)"


@dataclass(frozen=True, eq=False)
class Curve:
    """Levels at rising frequencies."""

    title: str
    frequency_hz: FloatArray
    level_dbfs: FloatArray


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One moment's spectrum. Every format is written from the same one."""

    source: str
    when: str  # "at 1.250 s", or what was averaged
    spectrum: Spectrum  # gives the settings, the frequencies and the phases
    mean_power: FloatArray | None  # of several windows, which then stands for its own
    notes: tuple[Note, ...]
    chord: str | None
    scaling: Scaling = PLAIN  # of a picture; data stay plain, and gain a column for density
    windows: float = 1.0  # how many independent ones `power` averages

    @property
    def power(self) -> FloatArray:
        return self.spectrum.power if self.mean_power is None else self.mean_power

    @property
    def curve(self) -> Curve:
        title = f"{self.source}, {self.when}"
        return Curve(title, self.spectrum.frequency_hz, power_to_dbfs(self.power))

    @property
    def caption(self) -> str:
        return " · ".join((self.when, self.settings_words, *self.scaling.remarks))

    @property
    def settings_words(self) -> str:
        spectrum = self.spectrum
        size = f"FFT size {spectrum.fft_size}"
        if len(spectrum.samples) != spectrum.fft_size:
            size += f" ({len(spectrum.samples)} samples, zero-padded)"
        window = f"{window_title(spectrum.window)} window"
        return " · ".join((f"{spectrum.rate_hz:.0f} Hz sample rate", size, window))


def to_csv(snapshot: Snapshot) -> bytes:
    """Every bin from DC to Nyquist."""
    curve, spectrum, header = snapshot.curve, snapshot.spectrum, CSV_HEADER
    columns = [curve.frequency_hz, curve.level_dbfs, spectrum.phase_rad]
    if snapshot.scaling.density:
        density = snapshot.power / spectrum.noise_bandwidth_hz
        density[[0, -1] if spectrum.fft_size % 2 == 0 else 0] *= 2  # so it sums to the power
        header += ",density_dbfs_per_hz"
        columns.append(power_to_dbfs(density))
    rows = zip(*columns, strict=True)
    return _lines(header, [",".join(f"{value:.6f}" for value in row) for row in rows])


def to_audacity(snapshot: Snapshot) -> bytes:
    """Bins 1 to N/2 - 1, as Audacity's Plot Spectrum exports them."""
    curve, inner = snapshot.curve, slice(1, snapshot.spectrum.fft_size // 2)
    rows = zip(curve.frequency_hz[inner], curve.level_dbfs[inner], strict=True)
    return _lines(AUDACITY_HEADER, [f"{hz:.6f}\t{db:.6f}" for hz, db in rows])


def _lines(header: str, rows: list[str]) -> bytes:
    return "\n".join([header, *rows, ""]).encode("ascii")


DATA_FORMATS = {".csv": to_csv, ".txt": to_audacity}
