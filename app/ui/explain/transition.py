"""One picture turning into another: marks with one key move, and the others fade."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from app.ui.explain.marks import Bars, Image, Mark, Text
from app.ui.paint.colours import mixed
from dspcore.arrays import FloatArray

SomeMark = TypeVar("SomeMark", bound=Mark)
_FADE_SHARE = 0.45  # of a transition: the old marks fade at its start, and the new at its end


def smoothstep(share: float) -> float:
    share = min(max(share, 0.0), 1.0)
    return share * share * (3 - 2 * share)


def blended(old: SomeMark, new: SomeMark, share: float) -> SomeMark:
    """Return a mark `share` of the way from one to another of its kind."""
    changes: dict[str, Any] = {"colour": mixed(old.colour, new.colour, share)}
    for field in fields(new):
        one, two = getattr(old, field.name), getattr(new, field.name)
        if isinstance(two, np.ndarray):
            count = max(len(one), len(two))
            one, two = (_stretched(a, count, repeat=isinstance(new, Bars)) for a in (one, two))
        if isinstance(two, np.ndarray | int | float | complex) and not isinstance(two, bool):
            changes[field.name] = one + share * (two - one)
    return new if share >= 1 else old if share <= 0 else replace(new, **changes)


def faded(mark: SomeMark, opacity: float, background: str) -> SomeMark:
    if opacity == 1:
        return mark
    changes: dict[str, Any] = {"colour": mixed(background, mark.colour, opacity)}
    if isinstance(mark, Image):
        changes["opacity"] = opacity
    return replace(mark, **changes)


def transition(
    old: Mapping[str, Mark], new: Mapping[str, Mark], share: float, background: str
) -> list[Mark]:
    """Return the picture `share` of the way from `old` to `new`, from back to front."""
    moved = smoothstep(share)
    going, coming = smoothstep(1 - share / _FADE_SHARE), smoothstep(1 - (1 - share) / _FADE_SHARE)
    behind, marks = [], []
    for mark in old.values():
        if _counterpart(mark, new, (mark.key,)):
            continue
        if target := _counterpart(mark, new, mark.origins):
            behind.append(blended(mark, target, moved))
        elif going:
            behind.insert(0, faded(mark, going, background))
    for mark in new.values():
        if source := _counterpart(mark, old, (mark.key, *mark.origins)):
            marks.append(blended(source, mark, moved))
        elif coming:  # a faint mark is nearly the background's colour, and would hide others
            (marks if coming > 0.5 else behind).append(faded(mark, coming, background))
    return [*behind, *marks]


def _counterpart(mark: Mark, others: Mapping[str, Mark], keys: tuple[str, ...]) -> Mark | None:
    """Return the first mark with one of these keys that can turn into this one."""
    for other in filter(None, map(others.get, keys)):
        has_other_words = isinstance(mark, Text) and getattr(other, "words", "") != mark.words
        if type(other) is type(mark) and not has_other_words:
            return other
    return None


def _stretched(values: FloatArray, count: int, *, repeat: bool) -> FloatArray:
    """Return `count` values. A curve is interpolated; a bar is repeated, so that it splits."""
    if len(values) == count or not len(values):
        return values if len(values) else np.zeros(count)
    places = np.linspace(0, len(values) - 1, count)
    if repeat:
        return np.asarray(values[places.round().astype(int)])
    return np.asarray(np.interp(places, np.arange(len(values)), values))
