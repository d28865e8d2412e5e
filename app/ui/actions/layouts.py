"""Shortcuts on keyboard layouts that lack Latin letters, or need Shift for digits."""

import sys

from PySide6.QtCore import QEvent
from PySide6.QtGui import QKeyEvent

# A US keyboard's rows, by the PC scan code of their first key.
_ROWS = {2: "1234567890-=", 16: "QWERTYUIOP[]", 30: "ASDFGHJKL;'", 44: "ZXCVBNM,./"}
_BY_SCAN_CODE = {first + i: key for first, row in _ROWS.items() for i, key in enumerate(row)}
_XKB_OFFSET = 8  # X11 and Wayland add this to a scan code
# macOS numbers the places of keys in this order (kVK_ANSI_A and so on). A space is no such key.
_BY_MAC_KEY_CODE = dict(enumerate("ASDFHGZXCV BQWERYT123465=97-80]OU[IP LJ'K;\\,/NM."))
_FIRST_SPECIAL_KEY = 0x01000000  # Qt's keys below this are characters


def as_on_us_keyboard(event: QKeyEvent) -> QKeyEvent | None:
    """Return the press of a US keyboard's key in the same place, if that is what the user means.

    It is for a character outside ASCII, such as a Russian letter, and in the row of digits.
    Other ASCII keys keep their own meaning, as on Dvorak and AZERTY keyboards.
    """
    key = _us_key(event) if event.spontaneous() else ""
    is_foreign = 127 < event.key() < _FIRST_SPECIAL_KEY
    if not key.strip() or not (is_foreign or key.isdigit()):
        return None
    return QKeyEvent(QEvent.Type.KeyPress, ord(key), event.modifiers(), "", event.isAutoRepeat())


def _us_key(event: QKeyEvent) -> str:
    if sys.platform == "darwin":
        return _BY_MAC_KEY_CODE.get(event.nativeVirtualKey(), "")
    offset = 0 if sys.platform == "win32" else _XKB_OFFSET
    return _BY_SCAN_CODE.get(event.nativeScanCode() - offset, "")
