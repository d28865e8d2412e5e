"""What is said of a melody's intonation, in a teacher's order: the whole, then one note."""

from collections.abc import Callable
from statistics import median

from app.text_format import counted
from dspcore import Intonation
from dspcore.melody.habits import Habit, clear_drift_cents, own_in_tune_percent, worst_habit
from dspcore.music.notes import Naming

_OWN_PITCH_GAIN_PERCENT = 20  # a smaller gain from judging by one's own pitch is not worth words


def verdict(intonation: Intonation, tolerance_cents: float, name: Callable[[int], str]) -> str:
    if intonation.is_mostly_chords:
        return "This is mostly chords. Intonation is judged on one note at a time."
    if (percent := intonation.in_tune_percent(tolerance_cents)) is None:
        return "No notes were found. Intonation is judged on a tune that is sung or played."
    if len(intonation.events) == 1:
        (event,) = intonation.events
        return f"Your {name(event.midi)} was {'in tune' if percent else _off(event.cents)}."
    sentences = [f"{percent:.0f}% of your notes were in tune."]
    if overall := _overall(intonation, tolerance_cents):
        sentences.append(f"You {overall}.")
        own_percent = own_in_tune_percent(intonation, tolerance_cents)
        if own_percent >= percent + _OWN_PITCH_GAIN_PERCENT:
            sentences.append(f"Against your own pitch, {own_percent:.0f}% were in tune.")
    if habit := worst_habit(intonation, tolerance_cents):
        words = _habit_words(intonation, habit, tolerance_cents)
        sentences.append(f"Your {name(habit.note.midi)} was {words}.")
    return " ".join(sentences)


def particulars(intonation: Intonation, naming: Naming) -> list[str]:
    """Return the figures that stand after the verdict, each as a few words."""
    if intonation.played_a4_hz is None:
        return []
    parts = [naming.key_name(intonation.key)] if intonation.key else []
    parts += [counted(len(intonation.events), "note"), f"your A4 {intonation.played_a4_hz:.1f} Hz"]
    swings = [(e.vibrato_hz, e.vibrato_cents) for e in intonation.events if e.vibrato_hz]
    if swings:
        rate_hz, extent_cents = map(median, zip(*swings, strict=True))
        parts.append(f"vibrato {vibrato_words(rate_hz, extent_cents)} cents")
    return parts


def vibrato_words(rate_hz: float | None, extent_cents: float | None) -> str:
    return f"{rate_hz:.1f} Hz ±{extent_cents:.0f}" if rate_hz and extent_cents else ""


def _overall(intonation: Intonation, tolerance_cents: float) -> str:
    is_off = abs(round(intonation.offset_cents)) > tolerance_cents / 2
    parts = [f"were {_off(intonation.offset_cents)} overall"] if is_off else []
    if drift_cents := round(clear_drift_cents(intonation, tolerance_cents)):
        verb = "rose" if drift_cents > 0 else "sank"
        parts.append(f"{verb} {counted(abs(drift_cents), 'cent')} from start to end")
    return ", and ".join(parts)


def _habit_words(intonation: Intonation, habit: Habit, tolerance_cents: float) -> str:
    """Give the note's cents as the summary has them, unless it is off only against the others."""
    note, relative_cents = habit.note, intonation.relative_cents(habit.note)
    is_plain = abs(round(note.cents)) > tolerance_cents and note.cents * relative_cents > 0
    words = _off(note.cents) if is_plain else f"{_off(relative_cents)} of your own pitch"
    if note.count == 1:
        return words
    return f"about {words} each time" if habit.is_each_time else f"usually {words}"


def _off(cents: float) -> str:
    return f"{counted(abs(round(cents)), 'cent')} {'sharp' if cents > 0 else 'flat'}"
