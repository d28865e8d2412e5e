"""A spectrogram of a span of sound, on an axis of the sound's own time."""

from app.ui.paint.axes import Ticks, time_ticks
from app.ui.plots.image_plot import ImagePlot


class SpanPlot(ImagePlot):
    def ticks(self) -> tuple[Ticks, Ticks]:
        axes = self.axes
        across = time_ticks(*axes.x_range, axes.rect.width() / (7 * self.paint_style.em))
        if self.medium != "screen":  # the axis's title gives the unit
            across = [(time_s, text.removesuffix(" s")) for time_s, text in across]
        return across, self.frequency_ticks()
