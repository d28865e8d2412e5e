"""The status bar: level meter, clip light, the take, news, and the diagnostics."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QWidget

from app.audio.generator import Demo
from app.session.session import Session
from app.text_format import clock, number
from app.ui.actions.action import key_name
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import CENTRE, RIGHT, Painter, font
from app.ui.paint.theme import BASE_FONT_PX, Style
from app.ui.shell.messages import Toast
from app.ui.widgets.controls import GAP_PX, label, lay_out

_FLOOR_DBFS = -72
_LOUD_DBFS = -6
_GROWTH = 0.7  # of a presentation's text


class Meter(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.level_dbfs: int | None = None
        self.clipping = False
        self.setFixedSize(290, 18)

    def show_level(self, level_dbfs: float | None, *, clipping: bool) -> None:
        self.level_dbfs = None if level_dbfs is None else round(level_dbfs)
        self.clipping = clipping
        self.redraw_for((self.level_dbfs, clipping))

    def background(self) -> str:
        return self.paint_style.theme.window

    def draw(self, painter: Painter, rect: QRectF) -> None:
        theme, y = painter.theme, rect.center().y()
        bar = QRectF(6, y - 4, rect.width() - 128, 8)
        painter.box(bar, theme.control)
        if (level := self.level_dbfs) is not None:
            share = min(max(1 - level / _FLOOR_DBFS, 0), 1)
            colour = theme.note if level > _LOUD_DBFS else theme.good
            painter.box(bar.adjusted(0, 0, (share - 1) * bar.width(), 0), colour)
            painter.text(rect.right() - 44, y, f"{number(level, 0)} dBFS", theme.muted, 0.92, RIGHT)
        light = QRectF(rect.right() - 38, 1, 37, rect.height() - 2)
        painter.box(light, theme.bad if self.clipping else theme.control, 3)
        colour = theme.panel if self.clipping else theme.disabled
        painter.text(light.center().x(), y, "CLIP", colour, 0.8, CENTRE, bold=True)


def take_words(session: Session) -> str:
    if not (take := session.takes.current):
        return "● Waiting for sound to record" if session.takes.active else ""
    words = f"● {clock(take.duration_s)}  {take.size_bytes / 1e6:.1f} MB"
    return words + "  clipped" * take.clipped + "  has gaps" * bool(take.gaps)


def diagnostics_words(session: Session) -> str:
    report = session.diagnostics.report(session.worker.dropped_samples)
    return (
        "Sample rate {sample_rate_hz} Hz     {fps} fps     Dropped samples {dropped_samples}     "
        "Latency {latency_ms_p50} ms median, {latency_ms_p95} ms 95th percentile     "
        "Last note {last_note}"
    ).format_map({key: "–" if value is None else value for key, value in report.items()})


class StatusBar(QWidget):
    """A presentation keeps only the news, and a badge for what the room would otherwise mistake."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._presenting = False
        self.meter, self.take, self.format = Meter(), label(style="problem"), label(style="muted")
        self.toast, self.badge = Toast(), label(style="badge")
        self.format.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.format.setMinimumWidth(1)
        self.badge.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        items = (self.meter, self.take, (self.toast, 1), (self.format, 1), self.badge)
        lay_out(QHBoxLayout(self), items)

    def configure(self, style: Style, *, presenting: bool) -> None:
        self._presenting = presenting
        self.meter.set_paint_style(Style(style.theme))
        self.meter.setVisible(not presenting)
        size_px = round(BASE_FONT_PX * max(_GROWTH * style.scale, 1))
        self.toast.setFont(font(size_px))
        self.badge.setFont(font(size_px, bold=True))
        # One line of news always has room, so that the view does not jump when it comes.
        for text in (self.toast, self.format):
            text.setMinimumHeight(self.toast.fontMetrics().height() + GAP_PX)

    def refresh(self) -> None:
        session, shown = self._session, self._session.shown
        self.meter.show_level(shown.frame.level_dbfs if shown else None, clipping=session.clipping)
        _show(self.take, "" if self._presenting else take_words(session))
        _show(self.badge, "  ".join(self._marks()))
        self.format.setVisible(self.toast.isHidden())
        words = []
        if shown and (ring := session.inputs.source.ring):
            words += [f"channel {shown.frame.channel} of {ring.channels}"] * (ring.channels > 1)
        self.format.setText("" if self._presenting else "  ·  ".join([*words, "? for keys"]))

    def _marks(self) -> list[str]:
        session, inputs = self._session, self._session.inputs
        demo = isinstance(inputs.source, Demo)
        if not self._presenting:
            frozen = session.frozen and not inputs.player  # a file has its own Play button
            return ["DEMO: synthesized sound"] * demo + [
                f"FROZEN: {key_name('Space')} goes on"
            ] * frozen
        marks = {
            "● REC": session.takes.active,
            "DEMO": demo,
            "GENERATOR": inputs.generator is not None,
            "FROZEN": session.frozen,
        }
        return [mark for mark, shown in marks.items() if shown]


def _show(widget: QLabel, text: str) -> None:
    widget.setText(text)
    widget.setVisible(bool(text))
