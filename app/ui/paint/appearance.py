"""The style that the window's widgets paint in, and whether it is presenting."""

from app.session.events import Evented, observe
from app.session.settings.preferences import Preferences
from app.ui.paint.theme import Style, Theme, load_theme

_SLIDE_SIZE = (640, 480)  # a presentation's text is as large as the window's at this size


class Appearance:
    presenting, presenting_changed = Evented[bool]()
    theme, theme_changed = Evented[Theme]()
    style, style_changed = Evented[Style]()  # the theme, the note names and the size of text

    def __init__(self, preferences: Preferences) -> None:
        self._preferences = preferences
        self._window_size = _SLIDE_SIZE
        self.presenting = False
        observe(self._update, preferences.changed("theme", "naming"), self.presenting_changed)

    def set_window_size(self, width: int, height: int) -> None:
        self._window_size = (width, height)
        self._update()

    def _update(self) -> None:
        settings = self._preferences.settings
        width, height = self._window_size
        scale = 1.0
        if self.presenting:
            scale = max(min(width / _SLIDE_SIZE[0], height / _SLIDE_SIZE[1]), 1.0)
        self.theme = load_theme(settings.theme, high_contrast=self.presenting)
        self.style = Style(self.theme, settings.naming, scale, bold=self.presenting)
