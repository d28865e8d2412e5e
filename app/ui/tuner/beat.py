"""What the dial adds for two sources that beat, and for a piano's overtone."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF

from app.session.tuning.reading import Reading
from app.text_format import number
from app.ui.paint.painter import CENTRE, Painter
from app.ui.paint.theme import faded
from dspcore import Frame
from dspcore.music.notes import cents_between, overtone_midi
from dspcore.music.tuning import Target
from dspcore.tuner.beats import Beat

_LINGER_S = 1.6  # a new stroke hides the beat for about this long
_PULSE_STEPS = 12
_SIDE, _ROOM = 0.37, 0.21  # of the dial's width: from its middle to a side column, and that one's


@dataclass(frozen=True)
class DialOverlay:
    """A Drawing over the dial, in the corners that it leaves free."""

    beat: Beat | None = None
    sources_cents: tuple[float, ...] = ()
    pulse: float | None = None  # from 0 to 1; None once the beat only lingers
    overtone: int | None = None  # the note nearest to the overtone that the needle follows
    live: bool = True

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        theme = painter.theme
        width = rect.width()
        height = rect.height()
        unit = min(height, width / 2.6)
        room = _ROOM * width
        left, right = (rect.center().x() + side * _SIDE * width for side in (-1, 1))

        def write(x: float, share: float, text: str, colour: str, size: float) -> None:
            size = painter.fit(text, size * unit / painter.em, room)
            painter.text(x, rect.top() + share * height, text, colour, size, CENTRE)

        if self.overtone:
            words = f"by its overtone {painter.style.naming.note(self.overtone)}"
            write(right, 0.1, words, theme.note if self.live else theme.dimmed, 0.07)
        if not self.beat:
            return
        colour = theme.dimmed if self.pulse is None else theme.accent
        both = " and ".join(number(cents, signed=True) for cents in self.sources_cents)
        write(right, 0.61, f"{both} ¢", colour, 0.085)
        y = rect.top() + 0.61 * height
        radius = 0.055 * unit
        rate = f"{self.beat.hz:.1f} beats/s"
        size = painter.fit(rate, 0.085 * unit / painter.em, room - 3 * radius, bold=True)
        left -= painter.width(rate, size, bold=True) / 2 + radius / 2
        painter.text(left + 2 * radius, y, rate, colour, size, bold=True)
        painter.ring(left, y, radius, colour, 1.5 * painter.style.scale)
        if self.pulse is not None:  # the size shows the beat; flashing would be unpleasant
            painter.dot(left, y, radius * (0.15 + 0.85 * self.pulse), faded(colour, 0.8))


class OverlayTracker:
    def __init__(self) -> None:
        self._beat: tuple[Beat, Target, float] | None = None  # and when it was last heard
        self._order = 1

    def update(
        self, frame: Frame | None, reading: Reading | None, *, beats: bool
    ) -> DialOverlay | None:
        """Return None when there is nothing to add, as for a guitar's string."""
        sounding = frame if frame and frame.target else None
        if sounding:
            self._order = sounding.partial
            if sounding.beat and sounding.target:
                self._beat = (sounding.beat, sounding.target, sounding.time_s)
            elif self._beat and abs(sounding.time_s - self._beat[2]) > _LINGER_S:
                self._beat = None
        if self._beat and not (beats and reading and reading.target == self._beat[1]):
            self._beat = None
        if not reading or reading.in_attack:
            return None
        overtone = overtone_midi(reading.target.midi, self._order) if self._order > 1 else None
        if not self._beat:
            return DialOverlay(overtone=overtone, live=reading.live) if overtone else None
        beat, pulse = self._beat[0], None
        if sounding and sounding.beat:
            pulse = round(beat.swell(sounding.time_s) * _PULSE_STEPS) / _PULSE_STEPS
        cents = tuple(cents_between(hz, reading.target.hz) for hz in (beat.low_hz, beat.high_hz))
        return DialOverlay(beat, cents, pulse, overtone, reading.live)
