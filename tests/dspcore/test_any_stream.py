"""Whatever takes a stream survives any stream, and does not depend on how it is cut."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from app.formats import frames as frame_formats
from app.formats import measurement
from app.worker.tone_canceller import ToneCanceller
from dspcore import (
    Analyzer,
    FrequencyAxis,
    ReassignedSpectrogram,
    Spectrum,
    SpectrumSettings,
    Tuning,
    find_peaks,
)
from dspcore.arrays import without_damage
from dspcore.fourier.bandpass import BandPass
from dspcore.fourier.spectrogram import PlainSpectrogram
from dspcore.measure.summary import summarise
from dspcore.measure.weighting import UNCALIBRATED
from dspcore.music.stretch import Stretch
from tests.streams import RATES_HZ, blocks, sounds

TUNINGS = st.sampled_from(
    [
        Tuning(),
        Tuning(strings=(40, 45, 50, 55, 59, 64)),
        Tuning(a4_hz=380, strings=(23, 108), locked_string=1),
        Tuning(stretch=Stretch((4e-4,) * 88, tuple(np.linspace(-20, 30, 88)))),
    ]
)


def strict_json(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} in {text}"))


@given(st.data(), RATES_HZ, TUNINGS)
def test_the_analyzer(data, rate_hz, tuning):
    samples = data.draw(sounds(rate_hz))
    whole = Analyzer(rate_hz, tuning=tuning).process(samples)
    analyzer = Analyzer(rate_hz, tuning=tuning)
    cut = [frame for block in data.draw(blocks(samples)) for frame in analyzer.process(block)]
    assert len(whole) == len(samples) // analyzer.hop
    assert [frame.note for frame in cut] == [frame.note for frame in whole]
    for line in frame_formats.FORMATS["jsonl"]("a.wav", cut, tuning):
        row = strict_json(line)
        assert (row["pitch_hz"] is None) == (row["note"] is None)
    assert all(0 < frame.pitch_hz < math.inf for frame in cut if frame.note)


@given(st.data(), RATES_HZ, st.floats(30, 450))
def test_the_canceller_of_our_own_tone(data, rate_hz, tone_hz):
    samples = np.float32(data.draw(sounds(rate_hz)))
    analyzer = Analyzer(rate_hz, spectrum=None, meters=False)
    canceller, frames = ToneCanceller(analyzer), []
    hops = samples[: len(samples) // analyzer.hop * analyzer.hop].reshape(-1, analyzer.hop)
    for block in filter(len, data.draw(blocks(hops))):  # the worker gives it whole hops
        sounding_hz = data.draw(st.sampled_from([tone_hz, None]))
        frames += canceller.process(block.reshape(-1, 1), sounding_hz)
    assert len(frames) == len(samples) // analyzer.hop
    assert all(math.isfinite(frame.level_dbfs) for frame in frames)


@given(st.data(), RATES_HZ, st.booleans(), st.booleans(), st.floats(0.002, 1))
def test_the_spectrograms(data, rate_hz, is_plain, log, column_s):
    samples = data.draw(sounds(rate_hz))
    axis = FrequencyAxis(20, rate_hz / 2, data.draw(st.integers(1, 200)), log=log)

    def power(pieces):
        if is_plain:
            stream = PlainSpectrogram(rate_hz, axis, SpectrumSettings(size=512), column_s=column_s)
        else:
            stream = ReassignedSpectrogram(rate_hz, axis, column_s=column_s)
        return np.concatenate([*map(stream.process, pieces), stream.flush()])

    whole, cut = power([samples]), power(data.draw(blocks(samples)))
    assert np.isfinite(whole).all() and (whole >= 0).all()
    assert cut.shape == whole.shape
    assert cut.sum() == pytest.approx(whole.sum(), rel=0.01, abs=1e-18)


@settings(max_examples=settings().max_examples // 2)  # these are slow
@given(st.data(), RATES_HZ)
def test_the_meters(data, rate_hz):
    samples = without_damage(data.draw(sounds(rate_hz, longest_part_s=1.5)))
    whole = summarise([samples], rate_hz)
    cut = summarise(data.draw(blocks(samples)), rate_hz)
    assert cut.peak == whole.peak == np.abs(samples).max()
    assert cut.levels.equivalent["Z"] == pytest.approx(whole.levels.equivalent["Z"], abs=0.01)
    strict_json(measurement.FORMATS["json"]("a.wav", cut, UNCALIBRATED, 0.0))
    assert "nan" not in measurement.FORMATS["table"]("a.wav", cut, UNCALIBRATED, 0.0).split()


@given(st.data(), RATES_HZ)
def test_the_peaks(data, rate_hz):
    samples = without_damage(data.draw(sounds(rate_hz, longest_part_s=0.05)))
    for peak in find_peaks(Spectrum(samples, rate_hz)):
        assert 0 <= peak.hz <= rate_hz / 2
        assert math.isfinite(peak.level_dbfs + peak.phase_rad)


@given(st.data(), RATES_HZ, st.floats(0, 1), st.floats(0, 1))
def test_the_band_pass(data, rate_hz, one, other):
    samples = without_damage(data.draw(sounds(rate_hz)))
    band_hz = sorted([one * rate_hz / 2, other * rate_hz / 2])
    whole = BandPass(rate_hz, *band_hz).process(samples)
    cut = np.concatenate([*map(BandPass(rate_hz, *band_hz).process, data.draw(blocks(samples)))])
    assert_allclose(cut, whole, atol=1e-9 * np.abs(samples).max() + 1e-300, equal_nan=False)
