"""Dividers between panels, whose places are remembered."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QSplitter, QWidget

from app.session.settings.preferences import Preferences
from app.ui.widgets.controls import GAP_PX

_SETTLE_MS = 200
# The shares are scaled to more pixels than any screen has. Qt shrinks them in proportion.
_WHOLE = 100_000


class Dividers(QSplitter):
    """The setting `key` holds each pane's share."""

    def __init__(self, way: Qt.Orientation, preferences: Preferences, key: str) -> None:
        super().__init__(way)
        self._preferences = preferences
        self._key = key
        self.setChildrenCollapsible(False)
        self.setHandleWidth(GAP_PX)
        self._moving = QTimer(self, interval=_SETTLE_MS, singleShot=True)
        self._moving.timeout.connect(self._remember)
        self.splitterMoved.connect(lambda: self._moving.start())
        preferences.changed(key).connect(self.apply_shares)

    def hold(self, *panes: QWidget) -> None:
        for pane in panes:
            self.addWidget(pane)

    def set_key(self, key: str) -> None:
        if key != self._key:
            self._key = key
            self.apply_shares()

    def apply_shares(self) -> None:
        if not self._moving.isActive():
            self.setSizes([round(_WHOLE * share / sum(self._shares)) for share in self._shares])

    @property
    def _shares(self) -> list[float]:
        return list(getattr(self._preferences.settings, self._key))

    def _remember(self) -> None:
        """A hidden pane keeps its share."""
        pairs = list(zip(self.sizes(), self._shares, strict=True))
        scale = sum(share for size, share in pairs if size) / max(sum(self.sizes()), 1)
        shares = [max(round(size * scale, 4), 0.01) if size else share for size, share in pairs]
        self._preferences.change(**{self._key: shares})
