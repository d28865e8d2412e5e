"""The spectrogram's colour scale, whose two handles set its range."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from app.ui.paint.axes import linear_ticks
from app.ui.paint.theme import Style
from app.ui.plots.items import AxisItem
from app.ui.plots.plot import Range
from app.worker.level_codes import CODE_RANGE_DBFS

WIDTH_EM = 4.4  # with its gap and its numbers
_MOST_TICKS = 12
_GAP_EM, _BAR_EM = 0.6, 0.8


class ColourBar(pg.ColorBarItem):  # type: ignore[misc]
    def __init__(self, owner: QWidget, *, interactive: bool) -> None:
        super().__init__(
            CODE_RANGE_DBFS, limits=CODE_RANGE_DBFS, interactive=interactive, colorMapMenu=False
        )
        # Left to the garbage collector, its unused menu could go while Qt restyles all widgets.
        menu = self.getMenu()
        menu.setParent(owner, menu.windowFlags())
        self.setToolTip("The colours in dBFS. Drag a handle, or the bar between them.")
        self.axis = AxisItem("right")
        self.setAxisItems({"right": self.axis})
        self.axis.unlinkFromView()
        for side in ("left", "top", "bottom"):
            self.hideAxis(side)
            self.getAxis(side).unlinkFromView()
        box = self.getViewBox()
        # pyqtgraph does this before each paint, but `Plot` skips that step.
        box.sigResized.connect(box.prepareForPaint)

    def set_paint_style(self, style: Style) -> None:
        theme = style.theme
        self.setColorMap(pg.ColorMap(np.linspace(0, 1, len(theme.colour_map)), theme.colour_map))
        for handle in self.region.lines if self.region else ():
            handle.setPen(theme.muted)
            handle.setHoverPen(theme.accent)
        self.axis.set_paint_style(style)
        gap, bar, whole = (round(size * style.em) for size in (_GAP_EM, _BAR_EM, WIDTH_EM))
        self.layout.setContentsMargins(gap, 0, 0, 0)
        self.layout.setColumnFixedWidth(1, bar)
        self.axis.setWidth(whole - gap - bar)

    def set_range_dbfs(self, range_dbfs: Range, height_em: float) -> None:
        # Setting the same levels again during a drag would lose the drag's start.
        if range_dbfs != self.levels():
            self.setLevels(range_dbfs)
        low, high = range_dbfs
        lowest = low + (high - low) / (2 * height_em)  # half a line above the bottom
        ticks = linear_ticks(low, high, min(height_em / 1.2, _MOST_TICKS))
        self.axis.set_ticks([tick for tick in ticks if tick[0] > lowest])
