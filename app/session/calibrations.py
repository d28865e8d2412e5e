"""Which input a calibration belongs to, and the scaling that the spectrum is drawn under."""

import os

from app.audio.microphone import Microphone
from app.audio.player import FilePlayer
from app.audio.source import Source
from app.formats.calibration import from_stored
from app.session.settings import Settings
from dspcore.measure.scaling import Scaling


def input_key(source: Source, channel: int) -> str | None:
    """Name the physical input, so that "the default" never carries one's figures to another.

    A chosen channel counts as an input of its own. Synthesized sound has nothing to calibrate.
    """
    if isinstance(source, Microphone) and source.device:
        name = source.device.identity
    elif isinstance(source, FilePlayer):
        name = os.path.abspath(source.sound.path)
    else:
        return None
    return f"{name}, channel {channel}" if channel else name


def scaling_for(settings: Settings, key: str | None) -> Scaling:
    return Scaling(
        weighting=settings.weighting,
        density=settings.density,
        smoothing=settings.smoothing,
        bars=settings.bars,
        tilt_db=settings.tilt_db,
        calibration=from_stored(settings.calibrations.get(key or "", {})),
    )
