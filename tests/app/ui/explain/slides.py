"""Sounds to give the talk on, and reading what a slide says."""

import numpy as np

from app.ui.explain.marks import Text
from app.ui.explain.slide import SIZE_EM
from app.ui.paint.theme import Style, load_theme
from dspcore import midi_to_hz
from dspcore.synth import pluck
from tests.signals import noise

STYLE = Style(load_theme("dark"))


def strum(midis, seconds=3.5, rate=48000):
    """Strings plucked one after another, which die away into a room's noise."""
    time_s = np.arange(round(seconds * rate)) / rate - 0.2
    strings = [
        pluck(midi_to_hz(midi), time_s - 0.02 * n, length_s=2.8, rate_hz=rate)
        for n, midi in enumerate(midis)
    ]
    return 0.15 * sum(strings) + noise(seconds, rate, 0.003)


def on_screen(user):
    """Return the words of the step that shows, without those of the one that it grows out of."""
    slide = user.view("explain").canvas.slide
    marks = slide.marks(SIZE_EM, STYLE).values() if slide else ()
    return [mark.words for mark in marks if isinstance(mark, Text) and mark.words]


def see(user, *pieces):
    """Wait for these words, at the end of the step's movement."""
    user.wait_for(lambda: user.press("End") or set(pieces) <= set(on_screen(user)))
