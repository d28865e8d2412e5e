"""Scene 4, second half: the two totals as one walking arrow, swept across every bin."""

import numpy as np
from PySide6.QtCore import QRectF

from app.ui.explain.plots import columns, draw_arrow, listed, rows, titled, write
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
    slid,
    total_text,
    wave_colour,
    wave_name,
)
from app.ui.paint import ink as inks
from app.words import number
from dspcore.arrays import ComplexArray, FloatArray
from dspcore.lessons.excerpt import Excerpt
from dspcore.lessons.probe import Probe

_WALK_S, _TURN_S = 3.0, 5.5  # the walk ends; then the sound has slid halfway back
_SWEEP_S = 14.0
_DWELL = 0.45  # of the sweep is spent on the notes' own bins
_MOST_STEPS = 600  # of a walk that are drawn
_SHORT, _NONE = 0.25, 1e-6  # of the longest bin
_LENGTH_EM = 5.5


def _walk(excerpt: Excerpt, index: int, share: float = 1.0) -> ComplexArray:
    walk = np.append(0, excerpt.terms(index)[: round(share * excerpt.size)].cumsum())
    return np.append(walk[: -1 : -(-len(walk) // _MOST_STEPS)], walk[-1])


def _draw_walk(page: Page, origin: complex, scale: float, walk: ComplexArray, colour: str) -> None:

    points = origin + scale * walk.conj()
    page.ink.curve(points.real, points.imag, page.theme.text, 0.6)
    draw_arrow(page.ink, origin, complex(points[-1]), colour, 2)
    page.ink.dot(origin.real, origin.imag, 0.25 * page.em, colour)


def _draw_cross(page: Page, rect: QRectF, origin: complex) -> None:
    colour, width = page.theme.line, page.ink.stroke / 2
    page.ink.line(rect.left(), origin.imag, rect.right(), origin.imag, colour, width)
    page.ink.line(origin.real, rect.top(), origin.real, rect.bottom(), colour, width)


def _arrow(page: Page) -> Words:
    ink, em, shot, probe = page.ink, page.em, page.shot, probe_in(page.shot)
    by_hand, walked = probe.excerpt.size <= BY_HAND, min(shot.clock_s / _WALK_S, 1)
    share = 0 if by_hand else 1 - shot.eased(_WALK_S + 0.5, _TURN_S) / 2
    excerpt, indices = slid(probe, shot[RIGHT], share), (shot[RIGHT], probe.wrong_bin)
    # The frame holds every walk of the step, so that it stands still while they move.
    ends = [slid(probe, shot[RIGHT], s) for s in ((0,) if by_hand else (0.5, 0.75, 1))]
    seen = np.concatenate([_walk(one, index) for one in ends for index in indices])
    least = page.story.floor * excerpt.size / 2
    low, size = complex(seen.real.min(), seen.imag.min()), (np.ptp(seen.real), np.ptp(seen.imag))
    for index, rect in zip(indices, columns(page.rect, 1, 1, gap=2 * em), strict=True):
        colour, walk = wave_colour(page, probe, index), _walk(excerpt, index, walked)
        kind = (
            "wrong guess"
            if index == probe.wrong_bin
            else "right guess"
            if index == probe.right_bin
            else "guess"
        )
        plane = titled(page, rect, (f"{kind}: {wave_name(page, probe, index)}", colour))
        room = plane.adjusted(em, 1.6 * em, -(_LENGTH_EM + 1) * em, -1.6 * em)
        scale = min(room.width() / max(size[0], least), room.height() / max(size[1], least))
        origin = complex(room.center().x(), room.center().y())
        origin -= scale * (low + complex(*size) / 2).conjugate()

        _draw_cross(page, plane, origin)
        across, up = (total_text(page, float(total)) for total in (walk[-1].real, walk[-1].imag))
        y = plane.bottom() - 0.5 * em
        ink.text(plane.right(), y, f"cosine total {across} →", page.theme.muted, 1, inks.RIGHT)
        x, y = min(origin.real + em / 2, plane.right() - 9 * em), plane.top() + 0.6 * em
        ink.text(x, y, f"↑ sine total {up}", page.theme.muted)
        _draw_walk(page, origin, scale, walk, colour)
        aside = QRectF(room.right() + em, room.center().y() - 2 * em, _LENGTH_EM * em, 4 * em)
        for place, words in zip(
            rows(aside, 1, 1), ("length", total_text(page, abs(walk[-1]))), strict=True
        ):
            write(ink, place, words, colour, 1.4)
    return Words(
        "Two totals make one arrow",
        "Each sample is one small step: across for the cosine, up for the sine.",
        "A right guess walks far. Sliding the sound turns its arrow, but it stays long.",
    )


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
    colour, walk = wave_colour(page, probe, index), _walk(excerpt, index)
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
    _draw_walk(page, origin, scale, walk, colour)
    x, y = min(axes.x(float(index)), axes.rect.right()), axes.y(length)
    page.ink.line(origin.real, y, x, y, page.grey, page.ink.stroke / 2, dashed=True)
    page.ink.dot(x, y, 0.3 * em, page.theme.text)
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
    names = listed([page.name(note) for note in range(len(page.story.notes))])
    return Words(
        f"The mix is undone: there {'are' if len(page.story.notes) > 1 else 'is'} {names}"
        if names
        else "Every guess, side by side",
        "This picture is the spectrum. Making it is the Fourier transform.",
        "Each bar is called a bin. Bin 1 is the slowest test wave, bin 2 twice as fast…",
    )


PROBE = Scene(
    "Probe",
    (
        *PRODUCT_STEPS,
        Step(_arrow, _TURN_S, (RIGHT, SIZE)),
        Step(_sweep, _SWEEP_S, (_SWEPT, SIZE), _on_a_note_s),
        Step(_spectrum, knobs=(SIZE,)),
    ),
)
