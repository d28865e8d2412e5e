from types import SimpleNamespace

from app.ui.analyzer.steady import SteadyTags

from dspcore.measure.scaling import PLAIN
from dspcore.measure.spots import Spot


def test_a_mark_outlasts_a_near_equal_and_yields_to_a_stronger_peak():
    steady, times_s = SteadyTags(), iter(range(9))

    def marked(rival_db):
        levels = {100: -10, 200: -11, 300: -12, 400: -20, 500: rival_db}
        tones = sorted((Spot(*pair) for pair in levels.items()), key=lambda tone: -tone.level_db)
        display = SimpleNamespace(frame=SimpleNamespace(notes=(), time_s=next(times_s)))
        spots = SimpleNamespace(tones=tones, scaling=PLAIN)
        steady.follow(display, spots, (20, 24000), peaks=True, frozen=False)
        return [tag.hz for tag in steady.tags]

    assert marked(-30) == []  # seen only once
    assert marked(-30) == marked(-19) == [100, 200, 300, 400]
    assert marked(-5) == [100, 200, 300, 500]
