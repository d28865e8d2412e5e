"""Sounds to give the talk on, and reading what a slide says."""

from xml.etree import ElementTree

import numpy as np

from app.ui.paint.figure import render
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


def texts(slide, style=STYLE):
    """Return each piece of text that a slide draws."""
    picture = render(slide, ".svg", (960, 540), style)
    assert b"nan" not in picture.replace(b"dominant", b"")
    nodes = ElementTree.fromstring(picture).iterfind(".//{*}text")
    return [node.text.strip() for node in nodes if node.text]


def on_screen(user):
    return texts(user.view("explain").stage.slide)


def see(user, *pieces):
    stage, read = user.view("explain").stage, None

    def shows():  # only a new slide is read: reading is slow, and would starve the analysis
        nonlocal read
        old, read = read, stage.slide
        return read != old and set(pieces) <= set(texts(read))

    user.wait_for(shows)
