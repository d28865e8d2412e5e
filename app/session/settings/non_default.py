"""The settings that make a reading differ from concert pitch in equal temperament."""

from dataclasses import dataclass

from app.resource_tables import temperaments
from app.session.settings.values import Settings
from app.text_format import printable
from dspcore.music.notes import Naming

# The settings that `non_default_settings` reads.
DEPENDS_ON = (
    "tuning",
    "naming",
    "temperament",
    "own_scales",
    "transpose",
    "capo",
    "uses_instrument",
)
_LANGUAGES = {"german": "German names", "solfege": "Solfège names"}
_LONGEST_NAME = 24  # of an imported scale


@dataclass(frozen=True)
class NonDefaultSetting:
    key: str  # the setting; its default is the standard
    words: str


def non_default_settings(settings: Settings) -> list[NonDefaultSetting]:
    scale = printable(settings.tuning.scale.name)
    if len(scale) > _LONGEST_NAME:
        scale = scale[: _LONGEST_NAME - 1] + "…"
    root = Naming(settings.language, settings.flats).pitch_class(settings.root)
    key = Naming(settings.language, flats=True).pitch_class(-settings.transpose)
    words = {
        "transpose": f"Instrument in {key}",
        "a4_hz": f"A4 = {settings.a4_hz:g} Hz",
        "temperament": f"{scale} in {root}",
        "capo": f"Capo on fret {settings.capo}",
        "language": _LANGUAGES.get(settings.language, ""),
    }
    if settings.temperament not in (*temperaments(), *settings.own_scales):
        del words["temperament"]  # another window has deleted it, and equal temperament applies
    if not settings.naming.transpose:
        del words["transpose"]
    if not (settings.uses_instrument and settings.strings):
        del words["capo"]
    return [
        NonDefaultSetting(key, text)
        for key, text in words.items()
        if getattr(settings, key) != getattr(Settings, key)
    ]
