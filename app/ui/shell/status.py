"""The status bar: level meter, clip light, the take, and the diagnostics."""

from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QSizePolicy, QStatusBar

from app.session.session import Session
from app.ui.paint.canvas import Canvas
from app.ui.paint.ink import CENTRE, RIGHT, Ink
from app.ui.widgets.controls import label
from app.words import clock, number

_FLOOR_DBFS = -72
_LOUD_DBFS = -6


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
        return self.look.theme.window

    def draw(self, ink: Ink, rect: QRectF) -> None:
        theme, y = ink.theme, rect.center().y()
        bar = QRectF(6, y - 4, rect.width() - 128, 8)
        ink.box(bar, theme.control)
        if (level := self.level_dbfs) is not None:
            share = min(max(1 - level / _FLOOR_DBFS, 0), 1)
            colour = theme.note if level > _LOUD_DBFS else theme.good
            ink.box(bar.adjusted(0, 0, (share - 1) * bar.width(), 0), colour)
            ink.text(rect.right() - 44, y, f"{number(level, 0)} dBFS", theme.muted, 0.92, RIGHT)
        light = QRectF(rect.right() - 38, 1, 37, rect.height() - 2)
        ink.box(light, theme.bad if self.clipping else theme.control, 3)
        colour = theme.panel if self.clipping else theme.line
        ink.text(light.center().x(), y, "CLIP", colour, 0.8, CENTRE, bold=True)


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


class StatusBar(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.meter, self.take, self.format = Meter(), label(style="problem"), label(style="muted")
        self.take.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setSizeGripEnabled(False)
        self.addWidget(self.meter)
        self.addWidget(self.take, 1)
        self.addPermanentWidget(self.format)

    def refresh(self) -> None:
        session, shown = self._session, self._session.shown
        self.meter.show_level(shown.frame.level_dbfs if shown else None, clipping=session.clipping)
        self.take.setText(take_words(session))
        words = []
        if shown and (ring := session.inputs.source.ring):
            words.append(f"{ring.rate_hz} Hz")
            words += [f"channel {shown.frame.channel} of {ring.channels}"] * (ring.channels > 1)
            words.append(f"{shown.spectrum.rate_hz / shown.spectrum.fft_size:.3g} Hz a bin")
        self.format.setText("  ·  ".join([*words, "? for keys  "]))
