"""The keys, laid over the window."""

from PySide6.QtCore import QRectF

from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import CENTRE, RIGHT, Ink

_COLUMNS = (
    (
        ("PgDn PgUp", "next or previous view and scene"),
        ("1 … 7", "an Explain scene"),
        ("← → ↑ ↓ Enter", "a scene's controls"),
        ("Space", "freeze, or pause a file"),
        ("G", "swap microphone and generator"),
        ("N", "next generator preset"),
        ("[ ]", "generator down or up a semitone"),
        ("A", "generator aloud"),
        ("M  D", "microphone; demo"),
        ("Ctrl+T", "dark or light"),
        ("F11", "presentation mode"),
        ("Esc", "close this; leave the presentation"),
    ),
    (
        ("R", "record"),
        ("J", "save what I just played"),
        ("S", "snapshot"),
        ("P", "pin the spectrum"),
        ("H", "peak hold"),
        ("L  K", "log axis; note names on it"),
        ("+ − 0", "zoom in, out, reset"),
        ("↑ ↓", "FFT size; in the tuner, the string"),
        ("← →  O", "seek in a file; loop it"),
        ("T", "reference tone"),
        ("U", "strum check"),
        ("?", "these keys"),
    ),
)
_WIDTH_EM = 58  # of the two columns at full size


class KeyHelp(Canvas):
    def draw(self, ink: Ink, rect: QRectF) -> None:
        pitch = rect.height() / (len(_COLUMNS[0]) + 3)
        size = min(rect.width() / (_WIDTH_EM * ink.em), pitch / (1.6 * ink.em))
        ink.text(rect.center().x(), pitch, "Keys", ink.theme.text, 1.6 * size, CENTRE, bold=True)
        for index, column in enumerate(_COLUMNS):
            x = rect.center().x() + (-18.5 + 28 * index) * size * ink.em
            for line, (keys, meaning) in enumerate(column):
                y = (line + 2.4) * pitch
                ink.text(x, y, keys, ink.theme.accent, size, RIGHT, bold=True)
                ink.text(x + size * ink.em, y, meaning, ink.theme.text, size)
