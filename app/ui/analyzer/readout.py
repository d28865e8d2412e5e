"""The large current note with its cents, or the chord, or else the strongest tone."""

from dataclasses import replace

from PySide6.QtCore import QRectF

from app.formats.curves import known_hertz
from app.session.tuning.reading import Reading, ReadingTracker
from app.text_format import hertz, number
from app.ui.paint.announcer import Announcer
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import CENTRE, Painter
from app.ui.paint.reading import draw_note, reading_colour
from dspcore import Frame
from dspcore.measure.curve_reader import CurvePoint

_SCALE_CENTS = 50
_LINGER_S = 1.5  # an ended note stays, dimmed, over a rest or a breath


class Readout(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.tracker = ReadingTracker()
        self._announcer = Announcer(self, "Current note")
        self._heard_s = 0.0  # when a pitch was last read
        self._detailed = False
        self._chord: tuple[str, tuple[int, ...]] | None = None
        self._strongest: tuple[str, str] | None = None
        self.tone: tuple[str, str] | None = None  # its frequency and level, while it shows

    def set_detailed(self, detailed: bool) -> None:
        """Give a note's frequency and a chord's notes, where no label of the spectrum does."""
        self._detailed = detailed
        self.update()

    def show_tone(self, tone: CurvePoint | None, unit: str) -> None:
        self._strongest = None
        if tone:
            self._strongest = known_hertz(tone.hz, tone.error_hz), f"{number(tone.level_db)} {unit}"

    def show_frame(self, frame: Frame | None, tolerance_cents: float, *, frozen: bool) -> None:
        if frame and frame.pitch_hz:
            self._heard_s = frame.time_s
        elif frame and abs(frame.time_s - self._heard_s) > _LINGER_S:
            self.tracker.reset()
        self.tracker.update(frame, tolerance_cents, frozen=frozen)
        self._chord = None
        if frame and frame.chord:
            self._chord = (frame.chord, tuple(note.midi for note in frame.notes))
        self.tone = None if frame and frame.pitch_hz else self._strongest
        reading = None if self._chord or self.tone else self.tracker.reading
        self.redraw_for(self._chord or self.tone or (reading and self._shown(reading)))
        self._announce(reading)

    def _announce(self, reading: Reading | None) -> None:
        naming, say = self.paint_style.naming, self._announcer.say
        if self._chord:
            chord, notes = self._chord
            say(f"{naming.chord(chord)} chord", " ".join(map(naming.in_chord(chord).note, notes)))
        elif self.tone:
            say("Strongest tone", ", ".join(self.tone))
        elif not reading:
            say("Play a note")
        elif reading.in_attack:
            say(naming.note(reading.target.midi))
        else:
            words = f"{naming.note(reading.target.midi)}, {reading.verdict.value}"
            say(words, f"{number(reading.cents, signed=True)} cents")

    def _shown(self, reading: Reading) -> Reading:
        """Return the reading without the digits that are not drawn."""
        hz = round(reading.hz, 2) if self._detailed else 0.0
        return replace(reading, cents=round(reading.cents, 1), hz=hz)

    def draw(self, painter: Painter, rect: QRectF) -> None:
        theme, naming, reading = painter.theme, painter.style.naming, self.tracker.reading
        x, room = rect.center().x(), rect.width() - 2 * painter.em
        size = min((rect.height() / painter.em - 3.6) * 1.05, 6.5)
        y = rect.center().y() - 1.5 * painter.em
        below = y + (0.36 * size + 1.3) * painter.em
        if self._chord:
            naming = naming.in_chord(self._chord[0])
            chord, notes = naming.chord(self._chord[0]), "  ".join(map(naming.note, self._chord[1]))
            painter.text(
                x,
                y,
                chord,
                theme.note,
                painter.fit(chord, size, room, bold=True),
                CENTRE,
                bold=True,
            )
            words, colour = (notes, theme.text) if self._detailed else ("chord", theme.muted)
            painter.text(
                x, below + painter.em / 2, words, colour, painter.fit(words, 1.3, room), CENTRE
            )
        elif self.tone:
            (hz, level), middle = self.tone, rect.center().y()
            size = painter.fit("00000.0 Hz", 2.6, room, bold=True)
            painter.text(x, middle - 2.5 * painter.em, "Strongest tone", theme.muted, 0.95, CENTRE)
            painter.text(x, middle - 0.2 * painter.em, hz, theme.text, size, CENTRE, bold=True)
            painter.text(x, middle + 2.2 * painter.em, level, theme.text, 1.25, CENTRE)
        elif reading:
            colour = reading_colour(reading, theme)
            text = theme.text if reading.live else theme.dimmed
            draw_note(painter, x, y, reading.target.midi, text, size, room)
            if reading.in_attack:
                return
            cents = f"{number(reading.cents, signed=True)} ¢"
            painter.text(
                x - room / 4 * self._detailed, below, cents, colour, 1.35, CENTRE, bold=True
            )
            if self._detailed:
                painter.text(x + room / 4, below, hertz(reading.hz), text, 1.1, CENTRE)
            bar, share = below + 1.5 * painter.em, max(min(reading.cents / _SCALE_CENTS, 1), -1)
            painter.line(x - room / 2, bar, x + room / 2, bar, theme.control, 0.2 * painter.em)
            painter.line(
                x,
                bar - 0.4 * painter.em,
                x,
                bar + 0.4 * painter.em,
                theme.muted,
                painter.style.scale,
            )
            painter.dot(x + share * room / 2, bar, 0.36 * painter.em, colour)
        else:
            painter.text(x, rect.center().y(), "Play a note", theme.muted, 1.4, CENTRE)
