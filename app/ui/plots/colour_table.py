"""The colour of each level of a spectrogram, on screen and in pictures."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from app.ui.paint.theme import Theme
from app.worker.level_codes import code_to_dbfs


def colour_table(theme: Theme, range_dbfs: tuple[float, float]) -> NDArray[np.uint32]:
    """Return a word for each code, whose bytes are red, green, blue and opacity."""
    stops = np.array([QColor(stop).getRgb() for stop in theme.colour_map])
    levels, places = code_to_dbfs(np.arange(256.0)), np.linspace(*range_dbfs, len(stops))
    colours = np.column_stack([np.interp(levels, places, one) for one in stops.T])
    return colours.round().astype(np.uint8).view(np.uint32).ravel()
