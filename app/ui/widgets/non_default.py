"""The chips beside a reading that say how it differs from the standard."""

from functools import partial

from PySide6.QtWidgets import QToolButton, QWidget

from app.session.events import observe
from app.session.settings.non_default import DEPENDS_ON, non_default_settings
from app.session.settings.preferences import Preferences
from app.session.settings.values import Settings
from app.ui.paint.appearance import Appearance
from app.ui.paint.painter import font
from app.ui.paint.theme import BASE_FONT_PX
from app.ui.widgets.controls import tool_button
from app.ui.widgets.wrapping import WrappingRow

_GROWTH = 0.6  # of a presentation's text, so that all four still fit in one row


class NonDefaultChips(WrappingRow):
    """Takes no room while all is standard. A click on a chip resets its setting."""

    def __init__(self, preferences: Preferences, appearance: Appearance, parent: QWidget) -> None:
        super().__init__()
        self.setParent(parent)
        self._preferences = preferences
        self._appearance = appearance
        self._chips: dict[str, QToolButton] = {}
        observe(self._update, preferences.changed(*DEPENDS_ON), appearance.style_changed)

    def _update(self) -> None:
        style = self._appearance.style
        words = {one.key: one.words for one in non_default_settings(self._preferences.settings)}
        for key in words:
            if key not in self._chips:
                self._chips[key] = chip = tool_button("")
                chip.setObjectName("chip")
                chip.setToolTip("Click to go back to the standard")
                chip.clicked.connect(partial(self._reset, key))
                self.add(chip)
        for key, chip in self._chips.items():
            chip.setVisible(key in words)
            chip.setText(f"{words.get(key, '')}  ✕".replace("&", "&&"))
            chip.setAccessibleName(f"Reset: {words.get(key, '')}")
            chip.setFont(font(round(BASE_FONT_PX * max(_GROWTH * style.scale, 1)), bold=True))
        self.setVisible(bool(words))

    def _reset(self, key: str, _checked: bool = False) -> None:
        self._preferences.change(**{key: getattr(Settings, key)})
