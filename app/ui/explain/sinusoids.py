"""Scene 2: one plain wave, its note's overtones, and all the notes added up."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from app.ui.explain.lesson import Lesson
from app.ui.explain.marks import TEXT_SIZE
from app.ui.explain.plots import (
    add_copy,
    add_label,
    add_sound,
    amplitude_limit,
    beside_labels,
    rows,
    wave,
    wave_axes,
)
from app.ui.explain.scene import Caption, Page, Parameter, Scene, SlideState, Step
from app.ui.paint.axes import Axes
from dspcore.lessons.partials import Partial

_ADDING_S = 3.5
_MOST_GROUPS = 8


@dataclass(frozen=True)
class _Row:
    key: str
    label: str
    partials: Sequence[Partial]
    origins: tuple[str, ...]


def _partial_row(page: Page, partial: Partial) -> _Row:
    sought, note = page.lesson.probe.sought, partial.note
    label = page.hertz(partial.hz)
    if note is not None:
        label = f"{page.name(note)} × {partial.order}" if partial.order > 1 else page.name(note)
    key, parent = (f"partial {one.note} {one.order}" for one in (partial, sought))
    return _Row(key, label, [partial], (f"note {note}", parent, "sound"))


def _add_rows(page: Page, rect: QRectF, table: Sequence[_Row], added: float) -> None:
    """Stack the waves at one scale. Those after the first `added` are dim."""
    waves = [page.lesson.model.wave(row.partials) for row in table]
    limit = amplitude_limit(page, *waves)
    for index, place in enumerate(rows(rect, *[1] * len(table), gap=0.1)):
        row = table[index]
        dimness = 0.65 * min(max(index + 1 - added, 0), 1)
        colour = page.dimmed(page.colour(row.partials[0].note), dimness)
        axes = wave_axes(beside_labels(place), limit)
        page.add(wave(row.key, colour, axes, waves[index], origins=row.origins))
        size = min(1.25 * TEXT_SIZE, 0.9 * place.height())
        add_label(page, row.key, colour, row.label, place.center().y(), size)


def _layout(page: Page, upper_share: float) -> tuple[QRectF, Axes]:
    """Return the room for the rows, and the axes of the sound beneath them."""
    upper, lower = rows(page.rect, upper_share, 1, gap=0.6)
    return upper, wave_axes(
        beside_labels(lower), amplitude_limit(page, page.lesson.probe.excerpt.curve)
    )


def _add_named_sound(page: Page, axes: Axes) -> None:
    add_sound(page, axes, page.lesson.probe.excerpt.curve)
    add_label(page, "sound", page.sound_colour, "the sound", axes.y(0.0))


def _plain(page: Page) -> Caption:
    model, sought = page.lesson.model, page.lesson.probe.sought
    is_present = model.is_present(sought)
    upper, axes = _layout(page, float(is_present))
    _add_named_sound(page, axes)
    if not is_present:
        return Caption("No one plain wave stands out here", "A plain wave is a smooth, even swing.")
    row, colour = _partial_row(page, sought), page.colour(sought.note)
    own = wave_axes(beside_labels(upper), axes.y_range[1])
    page.add(wave(row.key, colour, own, model.wave([sought]), 1.6, row.origins))
    hertz = page.hertz(sought.hz)
    add_label(page, "hertz", colour, hertz, own.y(0.0), 1.25 * TEXT_SIZE)
    count = hertz.removesuffix(" Hz")
    return Caption(
        "A plain wave hides inside it", f"It swings {count} times a second: {count} hertz, or Hz."
    )


def _overtones(page: Page) -> Caption:
    model, sought = page.lesson.model, page.lesson.probe.sought
    upper, axes = _layout(page, 2.4 * (sought.note is not None))
    _add_named_sound(page, axes)
    line = "Most notes bring faster waves, called overtones."
    if sought.note is None:
        return Caption("With no note, there are no overtones", line)
    shown = model.richest_series(sought.note)
    overtones = shown[1:]
    if not overtones:
        upper = rows(upper, 1, 2, 1)[1]
    _add_rows(page, upper, [_partial_row(page, partial) for partial in shown], len(shown))
    if not overtones:
        return Caption("No faster wave stands out here", line)
    return Caption(
        "A note brings faster waves with it", "These overtones swing 2, 3 or more times as fast."
    )


def groups(lesson: Lesson) -> list[list[Partial]]:
    """Return the partials note by note, or one by one where there is no note."""
    by_note = [lesson.model.of(note) for note in range(len(lesson.notes))]
    return by_note or [[partial] for partial in lesson.partials]


def _added(state: SlideState) -> int:
    return max(len(groups(state.lesson)), 1)


_ADDED = Parameter(lambda state: range(1, _added(state) + 1), _added, "{} added".format)


def _sum(page: Page) -> Caption:
    state, model, parts = page.state, page.lesson.model, groups(page.lesson)
    upper, axes = _layout(page, min(0.6 + 0.3 * len(parts), 2.0))
    added = state[_ADDED] * (1 if _ADDED in state.overrides else state.eased(0.0, _ADDING_S))
    table = []
    for index, partials in enumerate(parts[:_MOST_GROUPS]):
        note = partials[0].note
        label = "+ " * bool(index) + _partial_row(page, partials[0]).label
        table.append(_Row(f"note {index}", label, partials, (f"partial {note} 1", "sound")))
    if table:
        _add_rows(page, upper, table, added)
    shares = [min(max(added - index, 0), 1) for index in range(len(parts))]
    waves = [share * model.wave(partials) for share, partials in zip(shares, parts, strict=True)]
    add_copy(page, axes, model.excerpt.curve, sum(waves, model.wave([])), "added up")
    things = "notes" if len(page.notes) > 1 else "waves"
    line = "Mixing is easy. Our job is to undo the mix."
    if state[_ADDED] < len(parts):
        return Caption(f"Add up the {things}, one by one", line)
    if model.matches:
        return Caption(f"Add the {things}, and the wiggle is back", line)
    return Caption(
        f"These {things} are not the whole wiggle", "Our job is to find what is in the mix."
    )


SINUSOIDS = Scene(
    "Sinusoids",
    (
        Step("plain wave", _plain),
        Step("overtones", _overtones),
        Step("sum", _sum, _ADDING_S, (_ADDED,)),
    ),
)
