import numpy as np
from pytest import approx

from dspcore.fourier.reduce import monotone_cubic


def test_the_cubic_follows_a_smooth_curve_and_never_overshoots():
    x, at = np.linspace(0, 1.4, 8), np.linspace(0.2, 1.2, 101)
    assert monotone_cubic(x, np.sin(x), at) == approx(np.sin(at), abs=1e-3)
    x, peak = np.arange(5.0), np.array([-200, -6, 0, -6, -200.0])
    assert monotone_cubic(x, peak, x) == approx(peak)
    assert monotone_cubic(x, peak, np.linspace(0, 4, 401)).max() == approx(0)
