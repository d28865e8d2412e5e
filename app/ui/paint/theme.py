"""Colours, and the style that every drawing is given."""

from dataclasses import dataclass, field, replace
from functools import cache
from string import Template

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from app.resource_tables import RESOURCES, read_table
from dspcore.music.notes import Naming

BASE_FONT_PX = 13


@dataclass(frozen=True)
class Theme:
    """Colours as "#rrggbb"."""

    window: str
    panel: str
    control: str
    grid: str
    line: str
    text: str
    muted: str
    accent: str
    note: str
    good: str
    flat: str
    sharp: str
    bad: str
    reference: str
    disabled: str
    white_key: str
    black_key: str
    pitches: tuple[str, ...]
    colour_map: tuple[str, ...]

    @property
    def dimmed(self) -> str:
        """For a reading that only lingers."""
        return faded(self.text, 0.36)


@dataclass(frozen=True)
class Style:
    theme: Theme
    naming: Naming = field(default_factory=Naming)
    scale: float = 1.0  # of text and margins
    bold: bool = False  # thick curves, for a room or a slide
    non_default_text: str = ""  # such as "A4 = 442 Hz", which a picture states

    @property
    def em(self) -> float:
        """The height of ordinary text, in pixels."""
        return BASE_FONT_PX * self.scale

    def in_chord(self, chord: str | None) -> "Style":
        return replace(self, naming=self.naming.in_chord(chord))


@cache
def load_theme(name: str, *, high_contrast: bool = False) -> Theme:
    row = read_table("themes")[name]
    theme = Theme(**row | {key: tuple(row[key]) for key in ("pitches", "colour_map")})
    if high_contrast:  # a projector washes greys out
        return replace(theme, window=theme.panel, muted=theme.text, grid=theme.control)
    return theme


def faded(colour: str, opacity: float) -> str:
    return f"#{round(255 * opacity):02x}{colour[-6:]}"


def style_application(application: QApplication, theme: Theme) -> None:
    palette, role = QPalette(QColor(theme.control), QColor(theme.window)), QPalette.ColorRole
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText)),
        (theme.panel, (role.Base, role.HighlightedText)),
        (theme.window, (role.Window, role.AlternateBase)),
        (theme.accent, (role.Highlight, role.Link)),
        (theme.muted, (role.PlaceholderText,)),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    for one in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(theme.disabled))
    application.setPalette(palette)
    sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    application.setStyleSheet(sheet.substitute(vars(theme), resources=RESOURCES.as_posix()))
