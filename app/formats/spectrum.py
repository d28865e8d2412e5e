"""A spectrum on its way out of the program, and its data formats."""

from dataclasses import dataclass

from app.words import window_title
from dspcore import Spectrum
from dspcore.arrays import FloatArray, power_to_dbfs
from dspcore.frame import Note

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
    power: FloatArray  # its power, or an average
    notes: tuple[Note, ...]
    chord: str | None

    @property
    def curve(self) -> Curve:
        title = f"{self.source}, {self.when}"
        return Curve(title, self.spectrum.frequency_hz, power_to_dbfs(self.power))

    @property
    def caption(self) -> str:
        spectrum = self.spectrum
        size = f"FFT size {spectrum.fft_size}"
        if len(spectrum.samples) != spectrum.fft_size:
            size += f" ({len(spectrum.samples)} samples, zero-padded)"
        window = f"{window_title(spectrum.window)} window"
        return " · ".join((self.when, f"{spectrum.rate_hz:.0f} Hz sample rate", size, window))


def to_csv(snapshot: Snapshot) -> bytes:
    """Every bin from DC to Nyquist."""
    curve = snapshot.curve
    rows = zip(curve.frequency_hz, curve.level_dbfs, snapshot.spectrum.phase_rad, strict=True)
    return _lines(CSV_HEADER, [f"{hz:.6f},{db:.6f},{phase:.6f}" for hz, db, phase in rows])


def to_audacity(snapshot: Snapshot) -> bytes:
    """Bins 1 to N/2 - 1, as Audacity's Plot Spectrum exports them."""
    curve, inner = snapshot.curve, slice(1, snapshot.spectrum.fft_size // 2)
    rows = zip(curve.frequency_hz[inner], curve.level_dbfs[inner], strict=True)
    return _lines(AUDACITY_HEADER, [f"{hz:.6f}\t{db:.6f}" for hz, db in rows])


def _lines(header: str, rows: list[str]) -> bytes:
    return "\n".join([header, *rows, ""]).encode("ascii")


DATA_FORMATS = {".csv": to_csv, ".txt": to_audacity}
