"""The true frequency, level and phase of tones that lie between bins."""

from dataclasses import dataclass

import numpy as np

from dspcore.arrays import amplitude_to_dbfs
from dspcore.fourier.spectrum import Spectrum
from dspcore.sinusoids.interpolation import interpolate_peaks, local_maxima, neighbourhoods


@dataclass(frozen=True)
class Peak:
    """A sinusoid that `find_peaks` found. An amplitude of 1.0 is full scale.

    >>> Peak(hz=440.0, amplitude=0.1, phase_rad=0.0).level_dbfs
    -20.0
    """

    hz: float
    amplitude: float
    phase_rad: float  # of a cosine, at the window's first sample

    @property
    def level_dbfs(self) -> float:
        return amplitude_to_dbfs(self.amplitude)


def find_peaks(spectrum: Spectrum, *, count: int = 8, range_db: float = 60.0) -> list[Peak]:
    """Return up to `count` peaks within `range_db` of the strongest, strongest first.

    A tone within a main lobe of DC or Nyquist overlaps its own mirror image and reads less truly.

    >>> import numpy as np
    >>> sine = 0.5 * np.sin(2 * np.pi * 440 * np.arange(8000) / 8000)
    >>> peak = find_peaks(Spectrum(sine[:1024], 8000))[0]
    >>> round(peak.hz, 2), round(peak.level_dbfs, 2)
    (440.0, -6.02)
    """
    size = len(spectrum.samples)
    if spectrum.fft_size != size:  # padding adds points but no information
        spectrum = Spectrum(spectrum.samples, spectrum.rate_hz, window=spectrum.window)
    amplitude = spectrum.amplitude
    tops = local_maxima(amplitude)
    if not tops.size:
        return []
    offset, true = interpolate_peaks(neighbourhoods(amplitude, tops), spectrum.window)
    # An offset tone gains half a turn per bin of offset by the window's centre.
    phase = np.angle(spectrum.bins[tops] * np.exp(-1j * np.pi * offset))
    hz = (tops + offset) * spectrum.rate_hz / size
    weakest = true.max() * 10 ** (-range_db / 20)
    return [
        Peak(float(hz[i]), float(true[i]), float(phase[i]))
        for i in np.argsort(-true)[:count]
        if true[i] >= weakest
    ]
