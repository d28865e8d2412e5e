"""The scorers must be able to fail, and must say what they need."""

import numpy as np
import pytest

from tests.scorecard import __main__ as scorecard
from tests.scorecard.frames import judges
from tests.scorecard.frames.clips import LEAD_S, Clip
from tests.scorecard.frames.hindsight import string_cents
from tests.scorecard.recordings import VARIABLE
from tests.scorecard.results import note_f1, within
from tests.signals import noise, rich


def test_a_note_is_scored_by_what_shows_after_its_attack():
    readings = [(0.055, 440), (0.495, 220), (0.745, None)]
    frames = [{"time_s": LEAD_S + time_s, "pitch_hz": hz} for time_s, hz in readings]
    figures = judges.note(Clip("", "", None, 0, 440, LEAD_S + 1.25), frames)
    assert figures == pytest.approx({"right": 25, "wrong": 25, "lock_ms": 60})


def test_hindsight_finds_a_strings_cents():
    sound = rich(110 * 2 ** (7 / 1200), 2, 8000) + noise(2, 8000, 1e-4)
    assert string_cents(sound, 8000, 110)[40:160] == pytest.approx(7, abs=0.05)


def test_a_found_note_matches_only_one_played_note_near_its_time_and_pitch():
    played = [(0.0, 60), (0.05, 60), (1.0, 62), (2.0, 64)]
    assert note_f1(played, [(0.02, 60.3), (1.1, 62), (2.0, 65), (3.0, 60)]) == 25


@pytest.mark.parametrize(("figure", "status"), [(98, 0), (96, 1), (np.nan, 1), (None, 1)])
def test_a_figure_that_is_under_its_floor_or_missing_fails_the_run(monkeypatch, figure, status):
    monkeypatch.setitem(scorecard.SYNTHETIC, "quiet", lambda _: [within("right", figure, 97)])
    assert scorecard.main(["quiet"]) == status


@pytest.mark.parametrize(
    ("words", "told"),
    [("notes", "needs --recordings"), ("nots", "no suite"), ("--recordings absent", "holds none")],
)
def test_a_suite_that_cannot_run_is_refused_in_words(monkeypatch, capsys, words, told):
    monkeypatch.delenv(VARIABLE, raising=False)
    with pytest.raises(SystemExit):
        scorecard.main(words.split())
    assert told in capsys.readouterr().err
