"""The words inside a spectrum's plot: what the markers read, and which curve is which."""

from collections.abc import Sequence
from itertools import accumulate

from PySide6.QtCore import QPointF, QRectF, QSizeF

from app.formats.curves import DIFFERENCE, HELD, MAIN, REFERENCE, Curves, channel_name
from app.text_format import number
from app.ui.paint.painter import text_width
from app.ui.paint.theme import Style, Theme
from app.ui.plots.clearance import Clearance
from app.ui.plots.items import Backing, TextItem
from app.ui.plots.plot import Plot

_TEXT_EM = 0.92
_LINE_EM = 1.3
_GAP_EM = 1.2  # between the pieces of a line
_PADDING_EM = 0.3
_MOVE_EM = 1.5  # it moves only to a place where it covers this much less of the curves
_CHANNEL_HUES = (4, 9, 7, 1, 5, 10, 3)  # of the theme's twelve, for the second channel and on
_CHANNELS_IN_A_LINE = 3

Line = list[tuple[str, str]]  # pieces of text and their colours


def curve_colours(theme: Theme) -> dict[str, str]:
    channels = theme.accent, *(theme.pitches[hue] for hue in _CHANNEL_HUES)
    return {
        MAIN: theme.accent,
        **{channel_name(channel): colour for channel, colour in enumerate(channels, 1)},
        HELD: theme.sharp,
        REFERENCE: theme.reference,
        DIFFERENCE: theme.note,
    }


def curve_lines(curves: Curves, theme: Theme, *, moving: bool = False) -> list[Line]:
    """Name each curve in its colour. The first line names the sound."""
    titles, colours = curves.titles(moving=moving), curve_colours(theme)
    lines = [[(titles.pop(MAIN), theme.text if curves.channels else colours[MAIN])]]
    pieces = [(title, colours[name]) for name, title in titles.items()]
    channels, others = pieces[: len(curves.channels)], pieces[len(curves.channels) :]
    if (spectra := curves.snapshot.channels) and spectra.correlation is not None:
        channels.append((f"correlation {number(spectra.correlation, 2, signed=True)}", theme.text))
    starts = range(0, len(channels), _CHANNELS_IN_A_LINE)
    lines += [channels[start : start + _CHANNELS_IN_A_LINE] for start in starts]
    lines += [[piece] for piece in others]
    if not curves.main.scaler.resolved.all():
        lines.append([("dashes: bands too narrow for this window", theme.muted)])
    return lines


class Legend:
    """Stands along the top or the foot of a plot, where it covers the least."""

    def __init__(self, plot: Plot, *, at_foot: bool = False) -> None:
        self.top = 0.0  # while it has lines
        self._at_foot = at_foot
        self.lines: list[Line] = []
        self._plot = plot
        self._backing = Backing(plot.item)
        self._items: list[TextItem] = []
        self._alignment = 1.0  # 0 is left, and 1 is right

    @property
    def text(self) -> str:
        return "\n".join(text for line in self.lines for text, _ in line)

    def show(self, lines: Sequence[Line], area: QRectF, room: Clearance) -> None:
        """Write the lines within `area`, and take their room."""
        self.lines = list(lines)
        count = sum(map(len, lines))
        while len(self._items) < count:
            self._items.append(self._plot.add_text((0, 0)))
            self._items[-1].setZValue(self._backing.zValue())
        for item in self._items[count:]:
            item.set_text("")
        if not lines:
            self._backing.hide()
            return
        style = self._plot.paint_style
        em = style.em
        size = _size(lines, em)
        if (share := min(area.width() / size.width(), area.height() / size.height())) < 1:
            em = max(int(em * share) - 1, 1)
            size = _size(lines, em)
        rect = self._place(size, area, room, style)
        self.top = rect.top()
        room.taken.append(rect)
        self._backing.show_at(rect, style.theme)
        items = iter(self._items)
        for row, line in enumerate(lines):
            for (text, colour), x in zip(line, _starts(line, em), strict=False):
                item = next(items)
                item.set_text(text, colour, _TEXT_EM * em)
                item.setPos(round(rect.left() + x), round(rect.top() + (row * _LINE_EM + 0.1) * em))

    def _place(self, size: QSizeF, area: QRectF, room: Clearance, style: Style) -> QRectF:
        def rect(alignment: float) -> QRectF:
            left = area.left() + alignment * (area.width() - size.width())
            top = area.bottom() - size.height() if self._at_foot else area.top()
            return QRectF(QPointF(round(left), round(top)), size)

        def cost(alignment: float) -> float:
            moves = alignment != self._alignment
            return room.covered_px(rect(alignment)) + _MOVE_EM * style.em * moves

        self._alignment = min((1.0, 0.0, 0.5), key=cost)
        return rect(self._alignment)


def _starts(line: Line, em: float) -> list[float]:
    """Return where each piece starts, and then where the line ends.

    Widths are rounded up, so that a changing digit seldom moves anything.
    """
    gap = _GAP_EM * em
    widths = [(text_width(text, round(_TEXT_EM * em)) // gap + 1.5) * gap for text, _ in line]
    return list(accumulate(widths, initial=_PADDING_EM * em))


def _size(lines: Sequence[Line], em: float) -> QSizeF:
    width = max(_starts(line, em)[-1] for line in lines)
    return QSizeF(width, (len(lines) * _LINE_EM + _PADDING_EM) * em)
