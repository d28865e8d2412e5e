"""The live labels, on spectra of known sounds."""

from pytest import approx

from app.ui.analyzer.tag_tracker import TagTracker
from dspcore import Spectrum
from dspcore.frame import Note
from dspcore.measure.curve_reader import CurveReader
from dspcore.measure.scaling import PLAIN
from tests.signals import noise, sine

WHOLE_HZ = (20, 24000)


def reader_of(levels_db):
    tones = sum(sine(hz, amplitude=10 ** (level / 20)) for hz, level in levels_db.items())
    spectrum = Spectrum((tones + noise(deviation=1e-5))[:8192], 48000)
    return CurveReader(spectrum, spectrum.power, PLAIN)


def test_a_mark_outlasts_a_near_equal_and_yields_to_a_stronger_peak():
    tracker, times_s = TagTracker(), iter(range(9))

    def marked(rival_db):
        reader = reader_of({100: -10, 200: -11, 300: -12, 400: -20, 500: rival_db})
        tracker.update((), reader, next(times_s), WHOLE_HZ, peaks=True)
        return [round(tag.peak.hz) for tag in tracker.tags]

    assert marked(-30) == []  # seen only once
    assert marked(-30) == marked(-19) == [100, 200, 300, 400]
    assert marked(-5) == [100, 200, 300, 500]


def test_digits_are_steadied_but_never_far_off_and_a_label_goes_with_its_peak():
    tracker, note = TagTracker(), Note(69, 440.0, 0.0, 0.1)

    def show(time_s, level_db):
        reader = reader_of({440: level_db, 3000: level_db})
        tracker.update([note], reader, time_s, WHOLE_HZ, peaks=True)
        return [tag.details[1] for tag in tracker.tags]

    show(0.0, -20)
    assert show(1.0, -20) == show(1.02, -21) == ["−20.0 dB"] * 2
    assert [tag.peak.level_db for tag in tracker.tags] == approx([-21, -21], abs=0.02)
    assert show(1.04, -24) == ["−24.0 dB"] * 2
    assert show(1.06, -60) == []


def test_digits_follow_at_once_a_peak_that_has_moved_by_15_cents():
    tracker, note = TagTracker(), Note(76, 659.3, 0.0, 0.1)

    def show(time_s, hz):
        tracker.update([note], reader_of({hz: -20}), time_s, WHOLE_HZ, peaks=False)
        return [tag.details[0] for tag in tracker.tags]

    assert show(0.0, 662) == show(0.02, 657) == ["662.00 Hz"]
    assert show(0.04, 655) == ["655.00 Hz"]


def test_notes_that_share_one_peak_do_not_both_claim_it():
    spectrum = Spectrum((sine(440) + sine(466.2))[:256], 48000)
    notes = [Note(69, 440.0, 0.0, 0.5), Note(70, 466.2, 0.0, 0.5)]
    tracker = TagTracker()
    tracker.freeze(notes, CurveReader(spectrum, spectrum.power, PLAIN), WHOLE_HZ, peaks=False)
    assert sorted(tag.peak is None for tag in tracker.tags) == [False, True]


def test_a_clear_peak_is_never_called_no_peak():
    """The detector may be ahead of the window in a glide, or may have missed the fundamental."""
    for note in (Note(50, 150.0, 37.0, 0.01), Note(50, 141.0, -70.0, 0.0)):
        tracker = TagTracker()
        tracker.freeze([note], reader_of({141: -20}), WHOLE_HZ, peaks=False)
        assert [tag.details for tag in tracker.tags] == [("141.00 Hz", "−20.0 dB")]
