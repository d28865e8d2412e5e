"""Scene 2: one plain wave, its note's overtones, and all the notes added up."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from app.ui.explain.guesses import probe_step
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
from app.ui.explain.scene import (
    Caption,
    Page,
    Parameter,
    Scene,
    SlideState,
    TalkStep,
)
from app.ui.paint.axes import Axes
from dspcore.arrays import FloatArray
from dspcore.lessons.partials import Partial

_ADDING_S = 3.5
_MOST_GROUPS = 8
_LEAST_NOTES_SHARE = 0.5  # of the energy; with less, "the rest" would be most of the sum


@dataclass(frozen=True)
class _Row:
    key: str
    label: str
    colour: str
    values: FloatArray
    origins: tuple[str, ...]


def _partial_row(page: Page, partial: Partial) -> _Row:
    sought, note = page.lesson.probe.sought, partial.note
    label = page.hertz(partial.hz)
    if note is not None:
        label = f"{page.name(note)} × {partial.order}" if partial.order > 1 else page.name(note)
    key, parent = (f"partial {one.note} {one.order}" for one in (partial, sought))
    values = page.lesson.model.wave([partial])
    return _Row(key, label, page.colour(note), values, (f"note {note}", parent, "sound"))


def _add_rows(page: Page, rect: QRectF, table: Sequence[_Row], added: float) -> None:
    """Stack the waves at one scale. Those after the first `added` are dim."""
    limit = amplitude_limit(page, *(row.values for row in table))
    for index, place in enumerate(rows(rect, *[1] * len(table), gap=0.1)):
        row = table[index]
        dimness = 0.65 * min(max(index + 1 - added, 0), 1)
        colour = page.dimmed(row.colour, dimness)
        axes = wave_axes(beside_labels(place), limit)
        page.add(wave(row.key, colour, axes, row.values, origins=row.origins))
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
    row = _partial_row(page, sought)
    own = wave_axes(beside_labels(upper), axes.y_range[1])
    page.add(wave(row.key, row.colour, own, row.values, 1.6, row.origins))
    hertz = page.hertz(sought.hz)
    add_label(page, "hertz", row.colour, hertz, own.y(0.0), 1.25 * TEXT_SIZE)
    count = hertz.removesuffix(" Hz")
    return Caption(
        "A plain wave hides inside it", f"It swings {count} times a second: {count} hertz, or Hz."
    )


def _has_overtones(lesson: Lesson) -> bool:
    return len(lesson.model.richest_series(lesson.probe.sought.note or 0)) > 1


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


def _notes_are_most(lesson: Lesson) -> bool:
    return lesson.model.share_explained >= _LEAST_NOTES_SHARE


def _has_rest(lesson: Lesson) -> bool:
    """Whether the notes leave so much of the sound that it needs a row of its own."""
    return bool(lesson.notes) and _notes_are_most(lesson) and not lesson.model.matches


def _added(state: SlideState) -> int:
    return max(len(groups(state.lesson)) + _has_rest(state.lesson), 1)


_ADDED = Parameter(lambda state: range(1, _added(state) + 1), _added, "{} added".format)


def _summands(page: Page) -> list[_Row]:
    model = page.lesson.model
    table = []
    for index, partials in enumerate(groups(page.lesson)):
        first = _partial_row(page, partials[0])
        label = "+ " * bool(index) + first.label
        values = model.wave(partials)
        table.append(_Row(f"note {index}", label, first.colour, values, (first.key, "sound")))
    if _has_rest(page.lesson):
        rest = model.excerpt.curve - model.wave(model.partials)
        table.append(_Row("rest", "+ the rest", page.grey, rest, ("sound",)))
    return table


def _sum(page: Page) -> Caption:
    state = page.state
    model = page.lesson.model
    table = _summands(page)
    upper, axes = _layout(page, min(0.6 + 0.3 * len(table), 2.0))
    added = state[_ADDED] * (1 if _ADDED in state.overrides else state.eased(0.0, _ADDING_S))
    if table:
        _add_rows(page, upper, table[:_MOST_GROUPS], added)
    waves = [min(max(added - index, 0), 1) * row.values for index, row in enumerate(table)]
    add_copy(page, axes, model.excerpt.curve, sum(waves, model.wave([])), "added up")
    things = "notes" if len(page.notes) > 1 else "waves"
    line = "Mixing is easy. Our job is to undo the mix."
    if state[_ADDED] < len(table):
        return Caption(f"Add up the {things}, one by one", line)
    if model.matches:
        return Caption(f"Add the {things}, and the wiggle is back", line)
    if _has_rest(page.lesson):
        rest = "The rest is all that is left: other strings, the room, or noise."
        return Caption("Add it all, and the wiggle is back", line, rest)
    return Caption(
        f"These {things} are not the whole wiggle", "Our job is to find what is in the mix."
    )


SINUSOIDS = Scene(
    "Sinusoids",
    (
        probe_step("plain wave", _plain),
        TalkStep("overtones", _overtones, shows_idea=_has_overtones),
        TalkStep("sum", _sum, _ADDING_S, (_ADDED,), shows_idea=_notes_are_most),
    ),
)
