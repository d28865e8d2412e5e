"""Scene 6, end: a tone between two bins leaks into others, and a window stops that."""

import numpy as np

from app.text_format import window_title
from app.ui.explain.lesson import Lesson
from app.ui.explain.marks import Line, Text
from app.ui.explain.plots import add_label, add_sound, amplitude_limit, wave, wave_axes
from app.ui.explain.probe import sweep_layout
from app.ui.explain.scene import Caption, Page, Parameter, TalkStep
from app.ui.explain.spectra import NAMES_EM, add_scale, bar_axes, bars
from app.ui.paint.painter import CENTRE
from dspcore.fourier.windows import WINDOWS, make_window
from dspcore.lessons.excerpt import POINTS
from dspcore.lessons.resolution import LEAK_REACH_BINS

_FADE_S = 2.5
_WINDOW = Parameter(
    lambda _: range(len(WINDOWS)),
    lambda _: WINDOWS.index("hann"),
    lambda index: f"{window_title(WINDOWS[index])} window",
)


def _add_leak(page: Page, window: str, share: float) -> None:
    """Draw the excerpt, `share` of the way into a window, over the bins around one tone."""
    leak = page.lesson.leak
    (upper, lower) = sweep_layout(page)
    excerpt = leak.excerpt
    tone = leak.tone
    bin_hz = 1 / leak.excerpt.span_s
    taper = 1 + share * (make_window(window, POINTS) - 1)
    limit = amplitude_limit(page, excerpt.curve)
    for side in (-1, 1) if share else ():
        page.add(wave(f"window {side}", page.grey, wave_axes(upper, 1), side * taper, 0.7))
    add_sound(page, wave_axes(upper, limit), excerpt.curve * taper, 0.8)
    add_label(page, "sound", page.sound_colour, "the sound", upper.center().y())

    low, high = ((leak.place + way * (LEAK_REACH_BINS + 0.5)) * bin_hz for way in (-1, 1))
    axes = bar_axes(lower.adjusted(0, NAMES_EM - 0.6, 0, 0), (low, high))
    add_scale(page, axes, "Hz")
    plain = excerpt.magnitudes
    windowed = excerpt.windowed(window)
    tallest = max(plain[leak.shown].max(), windowed[leak.shown].max(), 0.1 * excerpt.tallest)
    shares = (plain + share * (windowed - plain)) / tallest
    for index in leak.shown.tolist():
        owner = leak.owners.get(index)
        colour = page.colour(owner.note) if owner else page.grey
        page.add(
            bars(f"bin {index}", colour, axes, np.array([index * bin_hz]), shares[[index]], bin_hz)
        )
    name, colour = page.hertz(tone.hz), page.colour(tone.note)
    x, top = axes.x(leak.place * bin_hz), axes.rect.top()
    page.add(Line("tone", colour, complex(x, top - 0.4), complex(x, axes.rect.bottom()), 0.6, True))
    page.add(Text("tone name", colour, name, complex(x, top - 1.3), CENTRE, is_chip=True))


def _dries(lesson: Lesson) -> bool:
    return lesson.leak.dries("hann")


def _leak(page: Page) -> Caption:
    _add_leak(page, WINDOWS[0], 0.0)
    if page.lesson.leak.leaks:
        return Caption(
            "A wave between two bars leaks", "No wave is at the grey bars, yet they rise."
        )
    return Caption(
        "No leak stands out in this sound", "It takes one steady wave, far from all others."
    )


def _window(page: Page) -> Caption:
    window = WINDOWS[page.state[_WINDOW]]
    _add_leak(page, window, page.state.eased(0.0, _FADE_S))
    if window == WINDOWS[0]:
        return _leak(page)
    line = "Such a fade is called a window."
    if page.lesson.leak.dries(window):
        return Caption("Fade the ends, and the leak dries up", line)
    return Caption("Fade the ends, and the bars change", line)


LEAKAGE_STEPS = (
    TalkStep("leak", _leak, is_deeper=True, shows_idea=_dries),
    TalkStep("window", _window, _FADE_S, (_WINDOW,), is_deeper=True, shows_idea=_dries),
)
