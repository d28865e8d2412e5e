"""The bottom row: the transport, level meter, clip light, the take, news, and the diagnostics."""

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QWidget

from app.audio.output.generator import Demo
from app.session.diagnostics import Diagnostics
from app.session.events import observe
from app.session.input_status import InputStatus
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.sound.takes import Takes
from app.session.timeline.timeline import Timeline
from app.text_format import clock, number
from app.ui.actions.action import Action, key_name
from app.ui.paint.announcer import Announcer
from app.ui.paint.appearance import Appearance
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import CENTRE, RIGHT, Painter, font
from app.ui.paint.theme import BASE_FONT_PX, Style
from app.ui.shell.messages import Toast
from app.ui.timeline.transport_bar import TransportBar
from app.ui.widgets.controls import GAP_PX, button, label, lay_out, row
from dspcore.arrays import FLOOR_DBFS

_EMPTY_DBFS = -72  # the left end of the bar
_LOUD_DBFS = -6
_TEXT_PX = 86  # the width of the level's figure
_LIGHT_PX = 62  # and that of the peak's, or of the clip light in its place
_DIAGNOSTICS_MS = 250
_DIAGNOSTICS = (
    "Sample rate {sample_rate_hz} Hz     {fps} fps     Dropped samples {dropped_samples}     "
    "Latency {latency_ms_p50} ms median, {latency_ms_p95} ms 95th percentile     "
    "Last note {last_note}"
)
_GROWTH = 0.7  # of a presentation's text


class Meter(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self.level_dbfs: int | None = None
        self.peak_dbfs: int | None = None
        self.clipping = False
        self.setFixedSize(250, 18)
        self._announcer = Announcer(self, "Input level")

    def show_level(self, level_dbfs: int | None, peak_dbfs: int | None, *, clipping: bool) -> None:
        self.level_dbfs = level_dbfs
        self.peak_dbfs = peak_dbfs if peak_dbfs is not None and peak_dbfs > _EMPTY_DBFS else None
        self.clipping = clipping
        self.redraw_for((level_dbfs, self.peak_dbfs, clipping))
        self._announcer.say("The input clips" * clipping, self._level_words())

    def _level_words(self) -> str:
        if self.level_dbfs is None:
            return ""
        return "silence" if self.level_dbfs <= FLOOR_DBFS else f"{number(self.level_dbfs, 0)} dBFS"

    def background(self) -> str:
        return self.paint_style.theme.window

    def draw(self, painter: Painter, rect: QRectF) -> None:
        theme, y = painter.theme, rect.center().y()
        bar = QRectF(6, y - 4, rect.width() - _TEXT_PX - _LIGHT_PX, 8)
        painter.box(bar, theme.control)
        if (level := self.level_dbfs) is not None:
            share = min(max(1 - level / _EMPTY_DBFS, 0), 1)
            colour = theme.note if level > _LOUD_DBFS else theme.good
            painter.box(bar.adjusted(0, 0, (share - 1) * bar.width(), 0), colour)
            painter.text(
                rect.right() - _LIGHT_PX - 6, y, self._level_words(), theme.muted, 0.92, RIGHT
            )
        if (peak := self.peak_dbfs) is not None:
            x = round(bar.left() + min(1 - peak / _EMPTY_DBFS, 1) * bar.width())
            painter.box(QRectF(x - 2, y - 6, 2, 12), theme.text)
            if not self.clipping:
                painter.text(
                    rect.right() - _LIGHT_PX, y, f"peak {number(peak, 0)}", theme.muted, 0.92
                )
        if self.clipping:
            light = QRectF(rect.right() - _LIGHT_PX, 1, _LIGHT_PX - 1, rect.height() - 2)
            painter.box(light, theme.bad, 3)
            painter.text(light.center().x(), y, "CLIP", theme.panel, 0.8, CENTRE, bold=True)


def take_words(takes: Takes) -> str:
    if not (take := takes.progress):
        return "● Waiting for sound to record" if takes.active else ""
    words = f"● {clock(take.duration_s)}  {take.size_bytes / 1e6:.1f} MB"
    return words + "  clipped" * take.clipped + "  has gaps" * take.has_gaps


class DiagnosticsLine(QLabel):
    """Its figures change with every frame, so a timer renews them while it shows."""

    def __init__(
        self,
        parent: QWidget,
        preferences: Preferences,
        appearance: Appearance,
        diagnostics: Diagnostics,
    ) -> None:
        super().__init__(parent)
        self.setObjectName("muted")  # a name in style.qss
        self._preferences = preferences
        self._appearance = appearance
        self._diagnostics = diagnostics
        self._timer = QTimer(self, interval=_DIAGNOSTICS_MS)
        self._timer.timeout.connect(self._update_text)
        observe(self._place, preferences.changed("show_diagnostics"), appearance.presenting_changed)

    def _place(self) -> None:
        wanted = self._preferences.settings.show_diagnostics and not self._appearance.presenting
        self.setVisible(wanted)
        if wanted:
            self._update_text()
            self._timer.start()
        else:
            self._timer.stop()

    def _update_text(self) -> None:
        report = self._diagnostics.report()
        figures = {key: "–" if value is None else value for key, value in report.items()}
        self.setText(_DIAGNOSTICS.format_map(figures))


class StatusBar(QWidget):
    """A presentation keeps only the news, and a badge for what the room would otherwise mistake."""

    def __init__(
        self,
        appearance: Appearance,
        inputs: Inputs,
        status: InputStatus,
        timeline: Timeline,
        takes: Takes,
        open_take: Action,
        transport: TransportBar,
    ) -> None:
        super().__init__()
        self._open_take = button(open_take)
        self._appearance = appearance
        self._inputs = inputs
        self._status = status
        self._timeline = timeline
        self._takes = takes
        self._is_under_slide = False
        self._has_news = False
        self.meter = Meter()
        self.take = label(style="problem")
        self.format = label(style="muted")
        self.toast = Toast()
        self.badge = label(style="badge")
        self.format.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.format.setMinimumWidth(1)
        self.badge.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        # The messages have a fixed share of the row, so the overview stays in place as they come.
        messages = row(self.take, self._open_take, (self.toast, 1), (self.format, 1), self.badge)
        lay_out(QHBoxLayout(self), ((transport, 3), self.meter, (messages, 2)))
        mode = appearance.presenting_changed
        observe(self._on_style_changed, appearance.style_changed, mode)
        observe(
            self._update_meter,
            status.level_dbfs_changed,
            status.peak_dbfs_changed,
            status.clipping_changed,
        )
        observe(self._update_take, takes.active_changed, takes.progress_changed, mode)
        observe(self._place_open_take, takes.active_changed, takes.unopened_changed, mode)
        observe(self._update_format, status.channel_changed, inputs.channels_changed, mode)
        observe(
            self._update_badge,
            inputs.source_changed,
            timeline.frozen_changed,
            takes.active_changed,
            mode,
        )
        self.toast.visibility_changed.connect(self._make_room_for_news)

    def set_under_slide(self, is_under_slide: bool) -> None:
        self._is_under_slide = is_under_slide
        self._update_badge()

    def _make_room_for_news(self, has_news: bool) -> None:
        self._has_news = has_news
        self.format.setHidden(has_news)
        self._update_badge()

    def _on_style_changed(self) -> None:
        style, presenting = self._appearance.style, self._appearance.presenting
        self.meter.set_paint_style(Style(style.theme))
        self.meter.setVisible(not presenting)
        size_px = round(BASE_FONT_PX * max(_GROWTH * style.scale, 1))
        self.toast.setFont(font(size_px))
        self.badge.setFont(font(size_px, bold=True))
        # One line of news always has room, so that the view does not jump when it comes.
        for text in (self.toast, self.format):
            text.setMinimumHeight(self.toast.fontMetrics().height() + GAP_PX)

    def _update_meter(self) -> None:
        status = self._status
        self.meter.show_level(status.level_dbfs, status.peak_dbfs, clipping=status.clipping)

    def _update_take(self) -> None:
        _show(self.take, "" if self._appearance.presenting else take_words(self._takes))

    def _place_open_take(self) -> None:
        is_offered = self._takes.unopened is not None and not self._takes.active
        self._open_take.setVisible(is_offered and not self._appearance.presenting)

    def _update_format(self) -> None:
        channel, count = self._status.channel, self._inputs.channels
        words = [f"channel {channel} of {count}"] if channel and count > 1 else []
        text = "  ·  ".join([*words, "? for keys"])
        self.format.setText("" if self._appearance.presenting else text)

    def _update_badge(self) -> None:
        inputs, frozen = self._inputs, self._timeline.frozen
        is_demo = isinstance(inputs.source, Demo)
        if self._appearance.presenting:
            marks = {
                "● REC": self._takes.active,
                "DEMO": is_demo,
                "GENERATOR": inputs.generator is not None,
                "FROZEN": frozen and not self._is_under_slide,
            }
        else:
            marks = {
                "DEMO: synthesized sound": is_demo,
                f"FROZEN: {key_name('Space')} goes on": frozen and self._timeline.transport.is_live,
            }
        words = [mark for mark, applies in marks.items() if applies]
        if self._has_news:
            words = [mark.partition(":")[0] for mark in words]
        _show(self.badge, "  ".join(words))


def _show(widget: QLabel, text: str) -> None:
    widget.setText(text)
    widget.setVisible(bool(text))
