from PySide6.QtCore import QRectF

from app.ui.paint.axes import Axes
from app.ui.paint.theme import Style, load_theme
from app.ui.plots.clearance import Clearance
from app.ui.plots.labels import place_labels
from app.ui.plots.tags import Tag


def test_a_label_that_stays_in_place_is_spelled_anew_in_a_chord():
    style, axes = Style(load_theme("dark")), Axes(QRectF(0, 0, 900, 300), (20, 1000), (-120, 0))
    tags = [Tag(311.13, None, 63)]
    (alone,) = place_labels(style, axes, tags, Clearance(axes, []))
    (in_chord,) = place_labels(style.in_chord("Cm"), axes, tags, Clearance(axes, []), [alone])
    assert (alone.text, in_chord.text) == ("D♯4", "E♭4")
    assert in_chord.rect == alone.rect
