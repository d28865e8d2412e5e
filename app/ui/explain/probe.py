"""Scene 4, end: the arrow swept across every bin, and the spectrum that it draws."""

import numpy as np

from app.text_format import number
from app.ui.explain.arrows import ARROW_STEPS, draw_partial_sums, partial_sums
from app.ui.explain.correlation import (
    RIGHT,
    bin_parameter,
    total_text,
    wave_colour,
)
from app.ui.explain.lesson import MOST_WRITTEN_SAMPLES, Lesson
from app.ui.explain.plots import (
    columns,
    draw_wave,
    rows,
    titled,
    wave_axes,
)
from app.ui.explain.products import PRODUCT_STEPS
from app.ui.explain.scene import Caption, Page, Scene, SlideState, Step
from app.ui.explain.spectra import (
    SIZE,
    bins_shown,
    dft_of,
    draw_scale,
    draw_spectrum,
    longest_bin,
    name_partials,
)
from dspcore.arrays import FloatArray
from dspcore.lessons.dft import LabelledDft

_SWEEP_S = 14.0
_DWELL_SHARE = 0.45  # of the sweep is spent on the notes' own bins
_SHORT, _NONE = 0.25, 1e-6  # of the longest bin


def _arrivals_s(dft: LabelledDft) -> FloatArray:
    """Return when the sweep leaves each bin. It lingers on the notes."""
    count = bins_shown(dft)
    stops = list({*dft.note_bins, dft.right_bin})
    shares = np.full(count, (1 - _DWELL_SHARE) / count)
    shares[stops] += _DWELL_SHARE / len(stops)
    return np.asarray(_SWEEP_S * shares.cumsum())


def _swept(state: SlideState) -> int:
    dft = dft_of(state)
    if state.clock_s >= _SWEEP_S:
        return dft.right_bin
    return min(int(np.searchsorted(_arrivals_s(dft), state.clock_s)), bins_shown(dft) - 1)


def _on_a_note_s(lesson: Lesson) -> float:
    dft = lesson.dft
    clear = [k for note, k in enumerate(dft.note_bins) if note not in dft.faint_notes]
    index = max(clear[:2], default=dft.right_bin)
    return float(_arrivals_s(dft)[index]) - 1e-3


_SWEPT = bin_parameter(_swept)


def _sweep(page: Page) -> Caption:
    state = page.state
    dft = dft_of(page.state)
    em = page.em
    index = state[_SWEPT]
    excerpt = dft.excerpt
    longest = longest_bin(page, dft)
    last = (
        index if state.clock_s < _SWEEP_S and _SWEPT not in state.overrides else bins_shown(dft) - 1
    )
    colour = wave_colour(page, dft, index)
    walk = partial_sums(excerpt, index)
    left, right = columns(page.rect.adjusted(0, 0, 0, -em), 1, 2.8, gap=em)
    plane = titled(page, left, ("this guess's arrow", colour))
    right = titled(page, right, ("the length of every guess's arrow", page.theme.text))
    axes = draw_spectrum(page, right, dft, last)
    length = float(excerpt.magnitudes[index])
    draw_scale(page, axes, "Hz", excerpt.bin_hz)
    name_partials(page, axes, dft, last)
    # The walk is turned until its arrow stands beside the bars, at their scale.
    origin = complex(plane.center().x(), axes.rect.bottom())
    scale = axes.rect.height() / longest
    if length > _NONE * longest:
        walk = walk * 1j * walk[-1].conjugate() / length
    across = plane.width() / 2 / scale
    down = (page.rect.bottom() - origin.imag) / scale
    walk = walk.real.clip(-across, across) + 1j * walk.imag.clip(-down, 1.15 * longest)
    draw_partial_sums(page, origin, scale, walk, colour)
    x = min(axes.x(float(index)), axes.rect.right())
    y = axes.y(length)
    page.painter.line(origin.real, y, x, y, page.grey, page.painter.stroke / 2, dashed=True)
    page.painter.dot(x, y, 0.3 * em, page.theme.text)
    found = "a long arrow" if length > _SHORT * longest else "a short arrow"
    if index in dft.owners:
        found = f"{page.title(dft.owners[index])}!"
    second = "Wrong guesses stay low. Each wave that is in the sound makes a peak."
    if excerpt.size <= MOST_WRITTEN_SAMPLES or _SWEPT in state.overrides:
        phase = (
            f", phase {number(np.angle(excerpt.bins[index]), 2)}"
            if length > _NONE * longest
            else ""
        )
        second = (
            f"Test wave {index}: length {total_text(page, length)}{phase}, "
            f"so amplitude {excerpt.amplitude(index):.3f}."
        )
    return Caption(
        f"Now try them all. {index * excerpt.bin_hz:.0f} Hz: {found}",
        "For each frequency in turn, stand the arrow's length up as a bar.",
        second,
    )


def _spectrum(page: Page) -> Caption:
    dft = dft_of(page.state)
    axes = draw_spectrum(page, page.rect, dft)
    draw_scale(page, axes, "Hz", dft.excerpt.bin_hz)
    name_partials(page, axes, dft)
    names = page.names
    return Caption(
        f"The mix is undone: there {'are' if len(page.lesson.notes) > 1 else 'is'} {names}"
        if names
        else "Every guess, side by side",
        "This picture is the spectrum. Making it is the Fourier transform.",
        "We have coloured each peak by the note that it turns out to belong to." * bool(names),
    )


def _bins(page: Page) -> Caption:
    dft, index = dft_of(page.state), page.state[RIGHT]
    size, colour = dft.excerpt.size, wave_colour(page, dft, index)
    upper, lower = rows(page.rect, 1, 2.4, gap=0.4 * page.em)
    title = (f"test wave {index},", colour), (f"across all {size:,} samples", page.theme.text)
    wave = np.cos(2 * np.pi * np.linspace(0, index, 40 * index + 2))
    draw_wave(page, wave_axes(page, titled(page, upper, *title), 1.05), wave, colour)
    axes = draw_spectrum(page, lower, dft)
    draw_scale(page, axes, "bin")
    name_partials(page, axes, dft)
    page.painter.dot(
        min(axes.x(float(index)), axes.rect.right()),
        axes.rect.bottom(),
        0.3 * page.em,
        page.theme.text,
    )
    why = ", enough to part the notes" * (
        len(dft.note_bins) > 1 and dft is page.lesson.resolving_dft
    )
    return Caption(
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
        Step(_spectrum, parameters=(SIZE,)),
        Step(_bins, parameters=(RIGHT, SIZE)),
    ),
)
