"""The models say what changed, and no more."""

import doctest
import random

import pytest

from app.session import events
from app.session.events import Event
from app.session.notifications import Notifications
from app.session.session import Session
from app.session.settings.preferences import Preferences
from app.session.settings.values import settings_path

CHOICES = {
    "view": ("analyzer", "tuner"),
    "theme": ("dark", "light"),
    "instrument": ("chromatic", "guitar", "stretched-piano"),
    "temperament": ("equal", "pythagorean"),
    "solo": ("", "spectrogram", "measure"),
    "weighting": ("Z", "A"),
    "a4_hz": (440.0, 415.0),
    "tilt_db": (0.0, 3.0),
    "average_s": (0.0, 2.0),
    "fft_size": (1024, 8192),
    **dict.fromkeys(("capo", "channel", "root", "bars"), (0, 1)),
    **dict.fromkeys(("peak_hold", "show_spectrogram", "show_measure", "density"), (False, True)),
}


def test_the_example_of_a_field():
    result = doctest.testmod(events)
    assert result.attempted and not result.failed


def test_a_setting_calls_only_what_depends_on_it_and_only_once(tmp_path):
    preferences, calls = Preferences(tmp_path / "s.json", Notifications()), []
    preferences.changed("tuning").connect(lambda: calls.append("tuning"))
    preferences.changed("fft_size", "window").connect(lambda: calls.append("transform"))
    preferences.change(theme="light", fft_size=preferences.settings.fft_size)
    assert calls == []
    preferences.change(fft_size=1024, window="blackman-harris")
    preferences.change(a4_hz=442.0)
    assert calls == ["transform", "tuning"]
    with pytest.raises(AttributeError):
        preferences.changed("fft")


def test_models_that_were_told_of_each_change_equal_models_built_afresh():
    def state(session):
        return session.analysis.worker.config, session.calibrations.scaling

    dice, session = random.Random(0), Session(settings_path())
    try:
        for _ in range(80):
            key = dice.choice(list(CHOICES))
            session.preferences.change(**{key: dice.choice(CHOICES[key])})
            session.preferences.save()
            fresh = Session(settings_path())
            fresh.close()
            assert state(session) == state(fresh), key
    finally:
        session.close()


def test_a_problem_is_withdrawn_once_by_the_first_of_its_events():
    notifications, one, other, calls = Notifications(), Event(), Event(), []
    notifications.withdrawn.connect(lambda: calls.append("withdrawn"))
    notifications.warn("No cable", until=[one, other])
    (problem,) = notifications.take()
    assert not problem.is_withdrawn
    other.emit()
    one.emit()
    assert problem.is_withdrawn and calls == ["withdrawn"]
