"""How a reading is drawn in every view: its colour, and its note's large name."""

from app.session.tuning.reading import Reading, Verdict
from app.ui.paint.painter import Painter
from app.ui.paint.theme import Theme


def verdict_colour(verdict: Verdict, theme: Theme) -> str:
    return {Verdict.FLAT: theme.flat, Verdict.IN_TUNE: theme.good}.get(verdict, theme.sharp)


def reading_colour(reading: Reading, theme: Theme) -> str:
    if reading.in_attack:
        return theme.muted
    return verdict_colour(reading.verdict, theme) if reading.live else theme.dimmed


def draw_note(
    painter: Painter, x: float, y: float, midi: int, colour: str, size: float, room: float
) -> None:
    """Draw a large note name centred on `x`, with a small octave, no wider than `room`."""
    name = painter.style.naming.pitch_class(midi)
    octave = str(painter.style.naming.octave(midi))
    size = painter.fit(name + "·", size, room, bold=True)
    width = painter.width(name, size, bold=True) + painter.width(octave, 0.4 * size, bold=True)
    left = x - width / 2
    left += painter.text(left, y, name, colour, size, bold=True)
    painter.text(left, y + 0.216 * size * painter.em, octave, colour, 0.4 * size, bold=True)
