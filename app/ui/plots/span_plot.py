"""A spectrogram of a span of sound, on an axis of the sound's own time."""

from app.ui.paint.axes import Ticks, time_ticks
from app.ui.plots.shaded_plot import ShadedPlot


class SpanPlot(ShadedPlot):
    def ticks(self) -> tuple[Ticks, Ticks]:
        axes = self.axes
        across = time_ticks(*axes.x_range, axes.rect.width() / (7 * self.look.em))
        if self.medium != "screen":  # the axis's title gives the unit
            across = [(time_s, text.removesuffix(" s")) for time_s, text in across]
        return across, self.frequency_ticks()
