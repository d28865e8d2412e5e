"""Scene 2: plain waves, grouped by note, and their sum closing in on the sound."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF

from app.ui.explain.plots import counted, draw_wave, reach, rows, titled, wave_axes, write
from app.ui.explain.scene import Knob, Page, Scene, Shot, Step, Words
from app.ui.explain.story import Story
from app.ui.paint.painter import LEFT
from dspcore.lessons.mix import Partial, match

_LABELS_EM = 9.0
_ADDING_S = 4.0
_MOST_LANES = 4  # for one note's partials


def _groups(story: Story) -> list[list[Partial]]:
    """Return the partials note by note, or one by one where there is no note."""
    mix = story.mix
    return [mix.of(note) for note in range(len(story.notes))] or [[p] for p in mix.partials]


def _added(shot: Shot) -> int:
    count = len(_groups(shot.story))
    return min(1 + int(shot.clock_s / _ADDING_S * max(count - 1, 1)), count)


_ADDED = Knob(
    lambda shot: range(1, max(len(_groups(shot.story)), 1) + 1), _added, "{} added".format
)


def _draw(
    page: Page, lanes: Sequence[tuple[str, Sequence[Partial]]], room: int, sum_name: str
) -> None:
    """Stack labelled waves, with `room` for so many, above their sum and the real sound."""
    mix, em = page.story.mix, page.em
    upper, lower = rows(
        page.rect.adjusted(0, 0.3 * em, 0, 0), min(0.7 + 0.17 * room, 1.4), 1, gap=0.3 * em
    )
    waves = [mix.sum(partials) for _, partials in lanes]
    total, limit = mix.sum([p for _, partials in lanes for p in partials]), reach(page, mix.wave)
    # One scale for all, so that the parts can be added by eye, unless that would crowd them.
    lane_limit = max(reach(page, *waves), limit * upper.height() / room / lower.height() / 1.5)
    for index, lane in enumerate(rows(upper, *[1] * room, gap=0.15 * em)[: len(lanes)]):
        name, partials = lanes[index]
        colour = page.colour(partials[0].note)
        label = QRectF(lane.left(), lane.top(), (_LABELS_EM - 0.5) * em, lane.height())
        write(page.painter, label, "+ " * bool(index) + name, colour, 1.3, LEFT)
        axes = wave_axes(page, lane.adjusted(_LABELS_EM * em, 0, 0, 0), lane_limit)
        draw_wave(page, axes, waves[index], colour)
    plot = titled(
        page,
        lower.adjusted(_LABELS_EM * em, 0, 0, 0),
        (sum_name, page.theme.text),
        ("over the real sound, in grey", page.grey),
    )
    axes = wave_axes(page, plot, reach(page, mix.wave, total))
    draw_wave(page, axes, mix.wave, page.grey, 2.2)
    draw_wave(page, axes, total, page.theme.text, 0.9)
    label = QRectF(lower.left(), plot.top(), (_LABELS_EM - 0.5) * em, plot.height())
    share = f"{match(mix.wave, total):.0%} alike"
    write(page.painter, label, share, page.theme.text, 1.3, LEFT)


def _plain(page: Page) -> Words:
    lead = page.story.lead
    _draw(page, [(page.title(lead), [lead])] if lead else [], 1, "this wave,")
    if not lead:
        return Words("The simplest sound is a plain wave", "None stands out in this sound.")
    heard = "" if lead.note is None else f"We hear that as the note {page.name(lead.note)}. "
    return Words(
        "The simplest sound is a plain wave, or sinusoid",
        f"This one swings {lead.hz:.0f} times a second: its frequency is {lead.hz:.0f} hertz (Hz).",
        heard + "How much of the real sound does it copy?",
    )


def _overtones(page: Page) -> Words:
    lead, headline = page.story.lead, "A real note brings faster waves: its overtones"
    if not lead or lead.note is None:
        _draw(page, [(page.title(lead), [lead])] if lead else [], 1, "this wave,")
        return Words(headline, "This sound has no note, so it has no overtones.")
    name, own = page.name(lead.note), page.story.mix.of(lead.note)
    lanes = [(f"{name}×{p.order}" if p.order > 1 else name, [p]) for p in own]
    if len(lanes) > _MOST_LANES:
        lanes[_MOST_LANES - 1 :] = [(f"{len(own) - _MOST_LANES + 1} more", own[_MOST_LANES - 1 :])]
    _draw(page, lanes, len(lanes), "added up,")
    if len(own) == 1:
        return Words(
            headline,
            "A string or a voice adds waves 2, 3, 4… times as fast as its note.",
            f"This {name} is a pure tone, with none of its own.",
        )
    return Words(
        headline,
        f"Each swings a whole number of times as fast: {name}×2 is twice as fast as {name}.",
        f"We still hear only the one note, so we draw them all in {name}'s colour.",
    )


def _all(page: Page) -> Words:
    groups, notes = _groups(page.story), page.story.notes
    lanes = [(page.title(group[0]), group) for group in groups[: page.shot[_ADDED]]]
    _draw(page, lanes, max(len(groups), 1), "added up,")
    waves = counted(sum(len(group) for _, group in lanes), "plain wave")
    overtones = any(len(group) > 1 for group in groups)
    return Words(
        "Add the notes, and the wiggle appears"
        if len(notes) > 1
        else "Any sound is a sum of plain waves",
        f"Each row is a note with its overtones: {waves} in all."
        if overtones
        else f"Here we add {waves}.",
        "Mixing is easy. But the computer gets only the mix, and must undo it.",
    )


SINUSOIDS = Scene("Sinusoids", (Step(_plain), Step(_overtones), Step(_all, _ADDING_S, (_ADDED,))))
