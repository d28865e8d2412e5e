"""Taking a tone that we play ourselves out of what the microphone hears.

Whatever loudspeaker and room do to a steady tone, it arrives as steady partials at multiples of
its frequency, give or take the drift between two clocks. They are learned and subtracted. A notch
would not do, since the instrument is being brought to that very pitch. What sets an instrument
apart is that it decays, wavers or lies a little off, so while it sounds the learning waits.
"""

import numpy as np

from dspcore.arrays import ComplexArray, FloatArray

_MOST_PARTIALS = 32  # a small loudspeaker adds many to the few that are played
_READING_S = 0.04  # each hop's partials are read over whole periods, about this long
_DRIFT = 300e-6  # between two cheap crystals: half a cent
_SPANS_S = (0.5, 1.0, 2.0, 4.0)  # a longer one sees through more noise, and through slower beats
_STEADY = 0.02  # a string that decays by 1.7 dB a second changes this much in the shortest span
_LOOK_EVERY_HOPS = 5
_FOLLOW_S = 0.3  # small changes, as when someone moves, are followed this quickly
_FORGET_S = 3.0  # the tone's loudness is remembered so long after it is turned down
_NOISE_RISE = 1.01  # each look: the least noise seen is forgotten by 0.9 dB a second
_NOISE_MARGIN = 6  # of a variance, over an estimate that is the least of many
_TINY = 1e-30  # far below any sound, for digital silence
_DRIFT_LOOKS = 40  # the drift is averaged over so many
# Another sound is there once a partial is off by this share of itself plus that of the whole tone.
_OWN_SHARE, _WHOLE_SHARE = 0.4, 0.08
_DYING = 0.2  # it is then there until it falls to this share of that


class ToneEcho:
    """Subtracts one tone from one stream. Its memory is the last four seconds' readings."""

    def __init__(self, hz: float, rate_hz: float, hop: int, channels: int) -> None:
        self.hz = hz
        self.learned_s: float | None = None  # when the tone was last seen plainly
        self.age_s = 0.0
        self.amplitude = 0.0  # of the whole tone, at its loudest of late
        self.disturbed = False  # there is more on the tone's partials than the tone
        self._hop_s = hop / rate_hz
        self._orders = np.arange(1.0, min(_MOST_PARTIALS, max(rate_hz / 2 // hz, 1)) + 1)
        length = max(round(_READING_S * hz), 2) * rate_hz / hz
        ago = np.arange(int(length), -1, -1)[:, np.newaxis]
        taper = np.sin(np.pi * ago / length) ** 2  # its nulls fall on the other partials
        turn = 2j * np.pi * hz / rate_hz * self._orders
        self._reader = (2 * taper / taper.sum() * np.exp(turn * ago)).view(np.float64)
        self._writer = np.exp(-turn * np.arange(hop - 1, -1, -1)[:, np.newaxis])
        self._recent = np.zeros((len(ago), channels))
        self._partials = np.zeros((channels, len(self._orders)), dtype=complex)
        self._readings = np.zeros(
            (round(_SPANS_S[-1] / self._hop_s), *self._partials.shape), complex
        )
        self._noise = np.full(self._partials.shape, np.inf)  # the variance of a reading
        self._count = 0
        self._drift_weight = 0.0
        self._drift_rad = 0.0  # of the fundamental, in a hop

    def process(self, hop: FloatArray) -> FloatArray:
        """Take one hop shaped (samples, channels), and return it without the tone."""
        self._count += 1
        self.age_s = self._count * self._hop_s
        carrier = np.exp(2j * np.pi * (self.hz * self.age_s % 1) * self._orders)
        self._recent = np.concatenate([self._recent, hop])[-len(self._recent) :]
        reading = (self._recent.T @ self._reader).view(complex) / carrier
        self._readings[self._count % len(self._readings)] = reading
        self._partials *= np.exp(1j * self._drift_rad * self._orders)
        error, size = reading - self._partials, np.abs(self._partials)
        faded = self.amplitude * (1 - self._hop_s / _FORGET_S)
        self.amplitude = max(float(np.linalg.norm(size)), faded)
        allowed = _OWN_SHARE * size + _WHOLE_SHARE * self.amplitude
        self.disturbed = bool((np.abs(error) > allowed * (_DYING if self.disturbed else 1)).any())
        if not self.disturbed:
            self._partials += error * self._hop_s / _FOLLOW_S
        if self._count % _LOOK_EVERY_HOPS == 0:
            self._look()
        tone: FloatArray = (self._writer @ (self._partials * carrier).T).real
        return hop - tone

    def _look(self) -> None:
        """Take for the tone whatever has stood still at its frequency, over the shortest span."""
        for span_s in _SPANS_S if self.disturbed else _SPANS_S[:1]:
            quarter = round(span_s / self._hop_s) // 4
            if 4 * quarter > self._count or self._count % (_LOOK_EVERY_HOPS * span_s / _SPANS_S[0]):
                return
            ago = np.arange(4 * quarter - 1, -1, -1)
            readings = self._readings[(self._count - ago) % len(self._readings)]
            drift_rad = self._drift_in(
                _thirds(readings * self._turned(self._drift_rad, ago)), quarter
            )
            readings = readings * self._turned(drift_rad, ago)
            if span_s == _SPANS_S[0]:
                self._follow_noise(readings)
            thirds = _thirds(readings)
            mean, scatter = thirds.mean(axis=0), thirds.var(axis=0)
            # Judged against what is unexplained, a faint string is not lost in a loud tone.
            power = (np.abs(readings - self._partials * self.disturbed) ** 2).mean(axis=0)
            allowed = _STEADY**2 * power + _NOISE_MARGIN * self._noise * 2 * _READING_S / span_s
            if (power * (scatter - allowed)).sum() > 0:
                continue
            self.learned_s = self.age_s
            news = np.abs(mean - self._partials) ** 2
            if not self.disturbed or news.sum() > 9 * scatter.sum():  # three standard errors
                self._follow_drift(drift_rad, mean, scatter)
                self._partials = mean
            return

    def _follow_drift(self, drift_rad: float, mean: ComplexArray, scatter: FloatArray) -> None:
        """A look counts by its precision, so silence and a ringing string count for little."""
        power = np.abs(mean) ** 2
        weight = float((power * power).sum() / ((power * scatter).sum() + _TINY))
        self._drift_weight += weight - self._drift_weight / _DRIFT_LOOKS
        self._drift_rad += (drift_rad - self._drift_rad) * weight / (self._drift_weight + _TINY)

    def _follow_noise(self, readings: ComplexArray) -> None:
        """Second differences of readings that do not overlap leave out all that changes slowly."""
        apart = readings[:: max(round(_READING_S / self._hop_s), 1)]
        noise = (np.abs(np.diff(apart, 2, axis=0)) ** 2).mean(axis=0) / 6
        self._noise = np.minimum(self._noise * _NOISE_RISE + _TINY, noise)

    def _turned(self, drift_rad: float, ago: np.ndarray) -> ComplexArray:
        """Return what brings earlier readings up to now."""
        return np.asarray(np.exp(1j * drift_rad * ago[:, np.newaxis, np.newaxis] * self._orders))

    def _drift_in(self, thirds: ComplexArray, hops_apart: int) -> float:
        turns = (thirds[1:] * thirds[:-1].conj()).sum(axis=(0, 1))
        weights = np.abs(turns) * self._orders
        left_rad = (weights * np.angle(turns)).sum() / ((weights * self._orders).sum() or 1)
        limit = 2 * np.pi * self.hz * self._hop_s * _DRIFT
        return float(np.clip(self._drift_rad + left_rad / hops_apart, -limit, limit))


def _thirds(readings: ComplexArray) -> ComplexArray:
    """Return the tapered means of the first, middle and last half."""
    half = len(readings) // 2
    taper = np.hanning(half + 2)[1:-1]
    parts = [readings[start : start + half] for start in (0, half // 2, half)]
    return np.asarray(np.einsum("n,pnck->pck", taper / taper.sum(), parts))
