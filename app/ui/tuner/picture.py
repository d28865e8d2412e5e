"""The Tuner's snapshot: the reading, and what it was read against."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF

from app.formats.piano import Piano
from app.session.settings.values import Settings
from app.text_format import printable
from app.ui.paint.figure import Drawing
from app.ui.paint.painter import CENTRE, Painter
from app.ui.tuner.instruments import instrument_options
from app.ui.tuner.strings import offset_words


@dataclass(frozen=True)
class TunerFigure:
    face: Drawing
    lines: tuple[str, ...]  # below it

    def __call__(self, painter: Painter, rect: QRectF) -> None:
        pitch = 1.9 * painter.em
        page = rect.adjusted(
            painter.em, 1.5 * painter.em, -painter.em, -(len(self.lines) + 1) * pitch
        )
        self.face(painter, page)
        for index, line in enumerate(map(printable, self.lines)):
            colour = painter.theme.muted if index else painter.theme.text
            size = painter.fit(line, 1.0 if index else 1.25, page.width())
            painter.text(
                page.center().x(), page.bottom() + (index + 1) * pitch, line, colour, size, CENTRE
            )


def tuning_words(settings: Settings, piano: Piano | None) -> str:
    tuning = settings.tuning
    instrument = dict(instrument_options(settings)).get(settings.instrument, settings.instrument)
    if piano:
        instrument = piano.name + f", stretch {piano.stretch_percent:g}%" * bool(piano.stretch)
    if tuning.strings:
        instrument += ": " + " ".join(
            settings.naming.note(midi) + (f" ({offset_words(cents)})" if cents else "")
            for midi, _, cents in settings.strings
        )
    if settings.is_bowed and settings.pure_fifths:
        instrument += " in pure fifths"
    scale = f"{tuning.scale.name[:48]} temperament"
    limit = f"in tune within ±{settings.tolerance_cents:g} cents"
    return " · ".join((instrument, scale, f"A4 = {settings.a4_hz:g} Hz", limit))
