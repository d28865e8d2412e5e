"""Scene 4, end: the arrow swept across every bin, and the spectrum that it draws."""

import numpy as np

from app.text_format import number
from app.ui.explain.arrows import ARROW_STEPS, draw_walk, walk_of
from app.ui.explain.plots import (
    columns,
    draw_wave,
    rows,
    titled,
    wave_axes,
)
from app.ui.explain.products import PRODUCT_STEPS
from app.ui.explain.scene import Page, Scene, Shot, Step, Words
from app.ui.explain.spectra import (
    SIZE,
    bins_shown,
    draw_scale,
    draw_spectrum,
    longest_bin,
    name_partials,
    probe_in,
)
from app.ui.explain.story import BY_HAND, Story
from app.ui.explain.trial import (
    RIGHT,
    bin_knob,
    total_text,
    wave_colour,
)
from dspcore.arrays import FloatArray
from dspcore.lessons.probe import Probe

_SWEEP_S = 14.0
_DWELL = 0.45  # of the sweep is spent on the notes' own bins
_SHORT, _NONE = 0.25, 1e-6  # of the longest bin


def _arrivals_s(probe: Probe) -> FloatArray:
    """Return when the sweep leaves each bin. It lingers on the notes."""
    count, stops = bins_shown(probe), list({*probe.note_bins, probe.right_bin})
    shares = np.full(count, (1 - _DWELL) / count)
    shares[stops] += _DWELL / len(stops)
    return np.asarray(_SWEEP_S * shares.cumsum())


def _swept(shot: Shot) -> int:
    probe = probe_in(shot)
    if shot.clock_s >= _SWEEP_S:
        return probe.right_bin
    return min(int(np.searchsorted(_arrivals_s(probe), shot.clock_s)), bins_shown(probe) - 1)


def _on_a_note_s(story: Story) -> float:
    probe = story.probe
    clear = [k for note, k in enumerate(probe.note_bins) if note not in probe.faint_notes]
    index = max(clear[:2], default=probe.right_bin)
    return float(_arrivals_s(probe)[index]) - 1e-3


_SWEPT = bin_knob(_swept)


def _sweep(page: Page) -> Words:
    shot, probe, em = page.shot, probe_in(page.shot), page.em
    index, excerpt, longest = shot[_SWEPT], probe.excerpt, longest_bin(page, probe)
    last = index if shot.clock_s < _SWEEP_S and _SWEPT not in shot.turned else bins_shown(probe) - 1
    colour, walk = wave_colour(page, probe, index), walk_of(excerpt, index)
    left, right = columns(page.rect.adjusted(0, 0, 0, -em), 1, 2.8, gap=em)
    plane = titled(page, left, ("this guess's arrow", colour))
    right = titled(page, right, ("the length of every guess's arrow", page.theme.text))
    axes, length = draw_spectrum(page, right, probe, last), float(excerpt.lengths[index])
    draw_scale(page, axes, "Hz", excerpt.bin_hz)
    name_partials(page, axes, probe, last)
    # The walk is turned until its arrow stands beside the bars, at their scale.
    origin, scale = complex(plane.center().x(), axes.rect.bottom()), axes.rect.height() / longest
    if length > _NONE * longest:
        walk = walk * 1j * walk[-1].conjugate() / length
    across, down = plane.width() / 2 / scale, (page.rect.bottom() - origin.imag) / scale
    walk = walk.real.clip(-across, across) + 1j * walk.imag.clip(-down, 1.15 * longest)
    draw_walk(page, origin, scale, walk, colour)
    x, y = min(axes.x(float(index)), axes.rect.right()), axes.y(length)
    page.painter.line(origin.real, y, x, y, page.grey, page.painter.stroke / 2, dashed=True)
    page.painter.dot(x, y, 0.3 * em, page.theme.text)
    found = "a long arrow" if length > _SHORT * longest else "a short arrow"
    if index in probe.owners:
        found = f"{page.title(probe.owners[index])}!"
    second = "Wrong guesses stay low. Each wave that is in the sound makes a peak."
    if excerpt.size <= BY_HAND or _SWEPT in shot.turned:
        phase = (
            f", phase {number(np.angle(excerpt.bins[index]), 2)}"
            if length > _NONE * longest
            else ""
        )
        second = (
            f"Test wave {index}: length {total_text(page, length)}{phase}, "
            f"so amplitude {excerpt.amplitude(index):.3f}."
        )
    return Words(
        f"Now try them all. {index * excerpt.bin_hz:.0f} Hz: {found}",
        "For each frequency in turn, stand the arrow's length up as a bar.",
        second,
    )


def _spectrum(page: Page) -> Words:
    probe = probe_in(page.shot)
    axes = draw_spectrum(page, page.rect, probe)
    draw_scale(page, axes, "Hz", probe.excerpt.bin_hz)
    name_partials(page, axes, probe)
    names = page.names
    return Words(
        f"The mix is undone: there {'are' if len(page.story.notes) > 1 else 'is'} {names}"
        if names
        else "Every guess, side by side",
        "This picture is the spectrum. Making it is the Fourier transform.",
        "We have coloured each peak by the note that it turns out to belong to." * bool(names),
    )


def _bins(page: Page) -> Words:
    probe, index = probe_in(page.shot), page.shot[RIGHT]
    size, colour = probe.excerpt.size, wave_colour(page, probe, index)
    upper, lower = rows(page.rect, 1, 2.4, gap=0.4 * page.em)
    title = (f"test wave {index},", colour), (f"across all {size:,} samples", page.theme.text)
    wave = np.cos(2 * np.pi * np.linspace(0, index, 40 * index + 2))
    draw_wave(page, wave_axes(page, titled(page, upper, *title), 1.05), wave, colour)
    axes = draw_spectrum(page, lower, probe)
    draw_scale(page, axes, "bin")
    name_partials(page, axes, probe)
    page.painter.dot(
        min(axes.x(float(index)), axes.rect.right()),
        axes.rect.bottom(),
        0.3 * page.em,
        page.theme.text,
    )
    why = ", enough to part the notes" * (
        len(probe.note_bins) > 1 and probe is page.story.resolving
    )
    return Words(
        "Number the bars. Each is called a bin",
        f"We used {size:,} samples{why}. Call that number N.",
        f"Bin {index} belongs to the test wave that swings {index} times in those N samples.",
    )


PROBE = Scene(
    "Probe",
    (
        *PRODUCT_STEPS,
        *ARROW_STEPS,
        Step(_sweep, _SWEEP_S, (_SWEPT, SIZE), _on_a_note_s),
        Step(_spectrum, knobs=(SIZE,)),
        Step(_bins, knobs=(RIGHT, SIZE)),
    ),
)
