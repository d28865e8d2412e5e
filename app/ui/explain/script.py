"""The talk's steps in order, and the ways through them. A place is an index into `STEPS`."""

from itertools import accumulate

from app.ui.explain.answer import ANSWER
from app.ui.explain.circles import CIRCLES
from app.ui.explain.mirror import MIRROR
from app.ui.explain.opening import OPENING
from app.ui.explain.probe import PROBE
from app.ui.explain.rebuild import REBUILD
from app.ui.explain.resolution import RESOLUTION
from app.ui.explain.samples import SAMPLES
from app.ui.explain.sinusoids import SINUSOIDS

SCENES = (OPENING, SAMPLES, SINUSOIDS, CIRCLES, PROBE, MIRROR, RESOLUTION, REBUILD, ANSWER)
STEPS = tuple(step for scene in SCENES for step in scene.steps)
STARTS = (0, *accumulate(len(scene.steps) for scene in SCENES))  # of each scene, and then the end
PATH = tuple(place for place, step in enumerate(STEPS) if not step.is_deeper)


def neighbour(place: int, way: int) -> int | None:
    """Return where a clicker's 1 or -1 leads. From a deeper step it passes none by."""
    onward = range(place + way, len(STEPS) if way > 0 else -1, way)
    return next((one for one in onward if STEPS[place].is_deeper or one in PATH), None)


def deeper(place: int) -> int | None:
    """Return the next deeper step."""
    return next((one for one in range(place + 1, len(STEPS)) if one not in PATH), None)
