"""The named curves of a snapshot: what is read from them, pinned and saved."""

import io
from dataclasses import replace

import numpy as np
import pandas
import pytest
from pytest import approx

from app.formats.curves import Curves, known_hertz
from app.formats.reference import parse_curve
from app.formats.spectrum import Curve, Snapshot
from app.formats.spectrum_data import to_csv
from dspcore import Spectrum
from dspcore.measure.scaling import Scaling
from dspcore.measure.weighting import Calibration
from tests.signals import noise, sine


def snapshot_of(samples, size=8192, **more):
    return Snapshot("a.wav", "now", Spectrum(samples[:size], 48000), None, (), None, **more)


def table_of(snapshot):
    return pandas.read_csv(io.BytesIO(to_csv(snapshot)))


def test_held_peaks_are_what_is_read_and_pinned_and_get_a_column():
    held_power = Spectrum(sine(750, amplitude=0.1)[:8192], 48000).power
    snapshot = snapshot_of(np.zeros(8192), held_power=held_power, held_s=3.0, channel=2)
    curves = Curves(snapshot)
    assert curves.primary.near(751).level_db == approx(-20)
    assert curves.pinned().level_dbfs.max() == approx(-20)
    assert curves.pinned().title == "a.wav, channel 2, peak hold of 3.0 s"
    table = table_of(snapshot)
    assert list(table) == ["frequency_hz", "level_dbfs", "phase_rad", "held_dbfs"]
    assert (table.level_dbfs.max(), table.held_dbfs.max()) == approx((-200, -20))


@pytest.mark.parametrize("scaling", [Scaling(), Scaling(smoothing=3), Scaling(weighting="A")])
@pytest.mark.parametrize("hz", [50.02, 52.7, 1234.5])
def test_a_tone_between_bins_is_compared_truly(scaling, hz):
    before = Curves(snapshot_of(sine(hz, amplitude=0.1))).pinned()
    after = snapshot_of(sine(hz, amplitude=0.02), reference=before, scaling=scaling)
    assert Curves(after).difference_db(hz) == approx(-13.98, abs=0.02)
    table = table_of(after)
    assert table.difference_db[round(hz / 48000 * 8192)] == approx(-13.98, abs=0.02)


def test_there_is_no_difference_beyond_the_reference_and_the_file_reads_back():
    reference = Curve("short", np.array([100.0, 1000.0]), np.array([-50.0, -50.0]))
    snapshot = snapshot_of(noise(), reference=reference)
    assert Curves(snapshot).difference_db(2000) is None
    table = table_of(snapshot)
    assert table.reference_dbfs.notna().equals(table.frequency_hz.between(100, 1000))
    curve, warning = parse_curve(to_csv(snapshot).decode(), title="")
    assert (curve.level_dbfs, warning) == (approx(table.level_dbfs.to_numpy()), None)


def test_bars_are_saved_in_the_calibrated_unit():
    scaling = Scaling(bars=3, weighting="A", calibration=Calibration(sensitivity_dbfs=-20))
    table = table_of(snapshot_of(sine(100, 2, amplitude=0.1), 65536, scaling=scaling))
    bands = table.dropna().groupby("band_hz").band_db_spl_a.first()
    assert (len(bands), bands.idxmax(), bands.max()) == (31, 100, approx(94 - 19.1, abs=0.1))
    assert table.level_dbfs.max() == approx(-20, abs=1.5)


def test_points_that_were_added_for_drawing_are_not_saved():
    snapshot = snapshot_of(noise())
    drawn = snapshot.interpolated()
    assert len(drawn.power) > len(snapshot.power)
    assert drawn.caption == snapshot.caption
    saved = table_of(replace(drawn, mean_power=drawn.power))
    assert saved.to_numpy() == approx(table_of(snapshot).to_numpy(), abs=1e-5)


def test_a_frequency_has_no_more_digits_than_are_known():
    written = [known_hertz(49.111, error_hz) for error_hz in (0, 0.004, 0.04, 0.4, 4, 14)]
    assert written == ["49.11 Hz", "49.11 Hz", "49.1 Hz", "49 Hz", "49 Hz", "50 Hz"]
