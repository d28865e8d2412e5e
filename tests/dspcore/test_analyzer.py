import dataclasses

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from dspcore import Analyzer, SpectrumSettings, Tuning
from tests.signals import last_frame, noise, plucked, rich, sine


def facts(frame):
    notes = [value for n in frame.notes for value in (n.midi, n.hz, n.amplitude)]
    reading = [frame.pitch_hz or 0, frame.cents or 0]
    return [frame.time_s, frame.channel, frame.level_dbfs, frame.peak, *reading, *notes]


@pytest.mark.parametrize("seed", range(3))
def test_frames_do_not_depend_on_the_blocks(seed):
    melody = plucked([45, 64, 57], 0.5)
    samples = np.column_stack([melody * (np.arange(len(melody)) < 30000), melody * 0.3])
    cuts = np.sort(np.random.default_rng(seed).integers(0, len(samples), 150))
    analyzer, whole = Analyzer(48000), Analyzer(48000).process(samples)
    pieces = [frame for block in np.split(samples, cuts) for frame in analyzer.process(block)]
    for one, other in zip(whole, pieces, strict=True):
        assert_allclose(facts(one), facts(other), rtol=1e-9, atol=1e-6)
        assert one.chord == other.chord
        assert_array_equal(one.spectrum.bins, other.spectrum.bins)


def test_frames_do_not_depend_on_later_sound():
    start = plucked([45], 0.5)
    one, other = (Analyzer(48000).process(np.append(start, end)) for end in (noise(), sine(900)))
    count = len(start) // Analyzer(48000).hop
    assert [facts(frame) for frame in one[:count]] == [facts(frame) for frame in other[:count]]


def test_a_frame_never_changes():
    analyzer, block = Analyzer(8000), sine(440, 1, 8000)
    frame = analyzer.process(block)[-1]
    before = frame.samples.copy()
    block[:] = 0
    for _ in range(20):
        analyzer.process(noise(1, 8000))
    assert_array_equal(frame.samples, before)
    with pytest.raises(ValueError, match="read-only"):
        frame.samples[0] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        frame.pitch_hz = 1


@pytest.mark.parametrize("rate", [8000, 11025, 16000, 22050, 44100, 96000, 192000])
def test_every_rate_reads_the_note_and_the_level(rate):
    frames = Analyzer(rate).process(sine(440, 1, rate))
    assert np.diff([0] + [frame.time_s for frame in frames]).max() <= 0.012
    assert frames[-1].note == "A4"
    assert frames[-1].level_dbfs == pytest.approx(-6.02, abs=0.03)


def test_dc_is_no_part_of_the_level():
    assert {frame.level_dbfs for frame in Analyzer(48000).process(np.full(9600, 0.05))} == {-200}
    for hz in (30, 440):
        level = last_frame(sine(hz, amplitude=0.01) + 0.3).level_dbfs
        assert level == pytest.approx(-40, abs=0.05)


def test_the_fft_size_never_changes_a_reading():
    settings = (None, SpectrumSettings(size=256), SpectrumSettings(size=65536, window="flat-top"))
    assert len({last_frame(rich(110.3), spectrum=one).pitch_hz for one in settings}) == 1


@pytest.mark.parametrize(("size", "overlap"), [(256, 0.875), (1024, 0), (8192, 0.5)])
def test_windows_overlap_as_asked(size, overlap):
    settings = SpectrumSettings(size=size, overlap=overlap, padding=2)
    frames = Analyzer(48000, spectrum=settings).process(np.arange(1.0, 48001))
    windows = [window for frame in frames for window in frame.new_spectra]
    step = size * (1 - overlap)
    assert [w.samples[-1] for w in windows] == list(np.arange(step, frames[-1].peak + 1, step))
    assert (len(windows[-1].samples), len(windows[-1].bins)) == (size, size + 1)


@pytest.mark.parametrize("live", range(6))
def test_sound_on_any_one_channel_is_heard_at_its_true_level(live):
    samples = np.column_stack([noise(seed=n, deviation=1e-3) + 0.4 * (n == 0) for n in range(6)])
    samples[:, live] = sine(220, amplitude=0.1)
    frame = last_frame(samples)
    assert (frame.note, frame.channel) == ("A3", live + 1)
    assert frame.level_dbfs == pytest.approx(-20, abs=0.05)


def test_opposite_phases_do_not_cancel():
    assert last_frame(np.column_stack([sine(440), -sine(440)])).note == "A4"


def test_a_chosen_channel_is_kept():
    samples = np.column_stack([sine(440), sine(330, amplitude=0.01)])
    assert last_frame(samples, channel=2).note == "E4"
    with pytest.raises(ValueError, match="1 to 2"):
        last_frame(samples, channel=3)


def test_invalid_samples_and_offset_do_not_spoil_later_frames():
    samples = sine(440, 2) + 0.3
    samples[[10, 2000, 9000]] = np.nan, np.inf, 1e300
    frames = Analyzer(48000).process(samples)
    assert all(np.isfinite(facts(frame)).all() for frame in frames)
    assert frames[-1].cents == pytest.approx(0, abs=0.1)


def test_the_reference_pitch_names_the_note():
    frame = last_frame(sine(415), tuning=Tuning(a4_hz=415))
    assert (frame.note, frame.notes[0].name) == ("A4", "A4")
    assert frame.cents == pytest.approx(0, abs=0.1)
