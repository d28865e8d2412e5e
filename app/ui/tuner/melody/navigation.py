"""The keys that zoom and pan the lanes. They are those of the Analyzer's time axis."""

from functools import partial

from app.session.melody.lanes_viewport import LanesViewport
from app.session.settings.preferences import Preferences
from app.ui.actions.action import Action, Section

_ZOOM_PER_KEY = 0.5
_PAN_PER_KEY = 0.25  # of the view


def navigation_section(preferences: Preferences, viewport: LanesViewport) -> Section:
    def move(factor: float, share: float) -> None:
        """Multiply the length by `factor`, and move its middle by a share of the view."""
        middle_s = sum(viewport.span_s) / 2 + share * viewport.length_s
        half_s = factor * viewport.length_s / 2
        viewport.show_span(middle_s - half_s, middle_s + half_s)

    action = partial(
        Action,
        enabled=lambda: preferences.settings.in_melody,
        updated_by=[preferences.changed("in_melody")],
        repeats=True,
    )
    zoom = partial(action, hint="Zoom the melody in, out")
    pan = partial(action, hint="Pan the melody")
    return Section(
        "",
        zoom("Zoom in on the melody", partial(move, _ZOOM_PER_KEY, 0), "Z"),
        zoom("Zoom out of the melody", partial(move, 1 / _ZOOM_PER_KEY, 0), "Shift+Z"),
        pan("Earlier in the melody", partial(move, 1, -_PAN_PER_KEY), "Alt+Left"),
        pan("Later in the melody", partial(move, 1, _PAN_PER_KEY), "Alt+Right"),
    )
