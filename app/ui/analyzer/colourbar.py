"""The spectrogram's colour scale, whose two handles set its range."""

import numpy as np
import pyqtgraph as pg

from app.session.preferences import Preferences
from app.session.settings import SHADE_SPAN_RANGE_DB
from app.ui.paint.axes import linear_ticks
from app.ui.paint.ink import font
from app.ui.paint.theme import BASE_FONT_PX, Look
from app.worker.spectra import SHADE_RANGE_DBFS

_BAR_PX = 12
_LABELS_EM = 2.9


def choose_shades(preferences: Preferences, low_dbfs: float, high_dbfs: float) -> None:
    (floor, ceiling), narrowest = SHADE_RANGE_DBFS, SHADE_SPAN_RANGE_DB[0]
    top = float(min(max(round(high_dbfs), floor + narrowest), ceiling))
    span = min(max(top - round(low_dbfs), narrowest), top - floor)
    preferences.change(shade_top_dbfs=top, shade_span_db=span)


class ColourBar:
    def __init__(self, preferences: Preferences) -> None:
        self._preferences = preferences
        self._look: Look | None = None
        self.item = pg.ColorBarItem(
            preferences.settings.shade_range_dbfs,
            width=_BAR_PX,
            limits=SHADE_RANGE_DBFS,
            colorMapMenu=False,
        )
        self.item.setToolTip("The colours in dBFS. Drag a handle, or the bar between them.")
        self.item.layout.setContentsMargins(_BAR_PX / 2, 0, 0, 0)
        for side in ("left", "top", "bottom"):
            self.item.hideAxis(side)
        self.item.sigLevelsChanged.connect(lambda: choose_shades(preferences, *self.item.levels()))

    def configure(self, look: Look, height: float) -> None:
        theme, em, axis = look.theme, BASE_FONT_PX * look.scale, self.item.axis
        low, high = self._preferences.settings.shade_range_dbfs
        if (low, high) != self.item.levels():  # but not in mid-drag, whose start it would forget
            self.item.setLevels((low, high))
        ticks = linear_ticks(low, high, height / (1.2 * em))
        axis.setTicks(
            [[tick for tick in ticks if (tick[0] - low) / (high - low) * height > em / 2]]
        )
        if look != self._look:
            self._look = look
            self.item.setColorMap(pg.ColorMap(np.linspace(0, 1, len(theme.shades)), theme.shades))
            for handle in self.item.region.lines:
                handle.setPen(theme.text)
                handle.setHoverPen(theme.accent)
            axis.setPen(theme.line)
            axis.setTextPen(theme.muted)
            axis.setStyle(
                tickFont=font(round(0.85 * em)), tickLength=0, hideOverlappingLabels=False
            )
            axis.setWidth(_LABELS_EM * em)
