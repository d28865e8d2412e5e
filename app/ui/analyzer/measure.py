"""The Measure panel: levels, loudness, distortion, noise, DC and the table of peaks."""

from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QMouseEvent

from app.formats.curves import known_hertz
from app.formats.measurement import DASH, Figure, loudness_figures, span_words, tone_figures
from app.session.spectrum.measurements import Measurement
from app.text_format import hertz, number, printable
from app.ui.paint.canvas import Canvas
from app.ui.paint.painter import CENTRE, RIGHT, Painter
from dspcore.measure.weighting import WEIGHTINGS
from dspcore.music.notes import Naming, hz_to_midi

WIDTH_EM = 21
_LINE_EM = 1.5
_FEWEST_LINES = 23  # text shrinks to keep these, or grows when the panel has the whole view
_MOST_PEAKS = 16

Line = tuple[str, ...]  # a name and up to three cells; one cell alone is a remark


def measure_lines(now: Measurement, naming: Naming, a4_hz: float) -> list[list[Line]]:
    """Return blocks of lines, each beginning with its heading."""
    calibration, meter = now.calibration, now.meter
    unit, offset_db = calibration.unit, calibration.offset_db
    levels: list[Line] = [(unit, *WEIGHTINGS)]
    for name, field in (
        ("Fast", "fast"),
        ("Slow", "slow"),
        ("Leq", "equivalent"),
        ("Max", "maximum"),
    ):
        cells = [DASH] * len(WEIGHTINGS)
        if meter and not (meter.clipping if field in ("fast", "slow") else meter.clipped):
            cells = [number(db + offset_db) for db in getattr(meter.levels, field).values()]
        levels.append((name, *cells))
    if meter and meter.clipping:
        levels.append(("The input clips: lower its gain",))
    elif meter and meter.clipped:
        levels.append(("The input clipped since the reset",))
    else:
        levels.append((f"Leq and Max of {meter.levels.duration_s:.1f} s" if meter else "",))
    if calibration.title:
        levels.append((f"Corrected by {printable(calibration.title)}",))
    base_hz = None if now.clipped else now.tones.fundamental_hz
    figures = tone_figures(now.tones, calibration, clipped=now.clipped)
    if base_hz and (steady_s := now.tones.steady_s):
        length = f"for {steady_s[1] - steady_s[0]:.1f} s"
        words = f"{span_words(steady_s)} into the selection" if now.of_selection else length
        figures.append(Figure("Steady", words))
    figures.append(Figure("DC", f"{number(100 * now.dc, 3)}% of full scale"))
    purity: list[Line] = [("Distortion and noise", f"of {hertz(base_hz)}" if base_hz else "")]
    purity += [(one.name, f"{one.value}   {one.remark}".strip()) for one in figures]
    peaks: list[Line] = [("Peaks", "Note", unit)]
    for tone in now.tones.peaks[:_MOST_PEAKS]:
        note = naming.note(round(hz_to_midi(tone.hz, a4_hz=a4_hz))) if tone.hz > 8 else ""
        level = number(tone.level_dbfs + offset_db)
        peaks.append((known_hertz(tone.hz, tone.error_hz), note, level))
    return [levels, _loudness_lines(now), purity, peaks + [("No tone",)] * (len(peaks) == 1)]


def _loudness_lines(now: Measurement) -> list[Line]:
    """The heading gives the integrated loudness, which is the usual figure."""
    if not now.meter:
        return [("Loudness", DASH), ("Last 3 s", DASH), ("True peak", DASH)]
    integrated, true_peak = loudness_figures(now.meter.loudness)
    recent_lufs = now.meter.loudness.short_term_lufs
    recent = DASH if recent_lufs is None else f"{number(recent_lufs)} LUFS"
    return [("Loudness", integrated.value), ("Last 3 s", recent), ("True peak", true_peak.value)]


class MeasureTable(Canvas):
    double_clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Measurements")
        self.blocks: list[list[Line]] = []

    def show_blocks(self, blocks: list[list[Line]]) -> None:
        self.blocks = blocks
        self.redraw_for(blocks)
        self.setAccessibleDescription("\n".join(" ".join(line) for b in blocks for line in b))

    def mouseDoubleClickEvent(self, _event: QMouseEvent) -> None:
        self.double_clicked.emit()

    def draw(self, painter: Painter, rect: QRectF) -> None:
        draw_blocks(self.blocks, painter, rect)


def draw_blocks(blocks: list[list[Line]], painter: Painter, rect: QRectF) -> None:
    theme = painter.theme
    size = min(rect.width() / WIDTH_EM, rect.height() / (_FEWEST_LINES * _LINE_EM)) / painter.em
    em = size * painter.em
    if not blocks:
        painter.text(
            rect.center().x(), rect.center().y(), "No sound yet", theme.muted, size, CENTRE
        )
    width = min(rect.width(), 1.3 * WIDTH_EM * em) - 1.6 * em
    left, y = rect.center().x() - width / 2, rect.top() + 1.2 * em
    for block in blocks:
        for index, (name, *cells) in enumerate(block):
            if y > rect.bottom() - 0.7 * em:
                return
            heading, remark = index == 0, not cells
            colour = theme.accent if heading else theme.text
            named = theme.muted if remark or not (heading or name[-2:] == "Hz") else colour
            fitted = painter.fit(name, size * (0.9 if remark else 1), width)
            room = width - painter.text(left, y, name, named, fitted) - em / 2
            pitch = 0.25 * width * (1.3 if len(cells) == 2 else 1)
            for place, cell in enumerate(reversed(cells)):
                fitted = painter.fit(cell, size, room if len(cells) == 1 else pitch - em / 4)
                painter.text(left + width - place * pitch, y, cell, colour, fitted, RIGHT)
            if heading:
                painter.line(left, y + 0.75 * em, left + width, y + 0.75 * em, theme.line)
            y += (_LINE_EM + 0.2 * heading) * em
        y += 0.6 * em
