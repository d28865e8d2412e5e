"""What the targets are and how they are named: A4, tolerance, temperament and transposition."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from app.formats.scala import read_scala
from app.resource_tables import temperaments
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.settings.values import TOLERANCE_RANGE_CENTS, Settings
from app.text_format import counted, printable
from app.ui.actions.action import Action, Choice, Item, Options, Pick, Section
from app.ui.tuner.instruments import LONGEST_NAME
from app.ui.widgets.dialogs import Dialogs
from dspcore.music.notes import A4_RANGE_HZ, Naming


def _temperaments(settings: Settings) -> Options:
    titles = {name: scale.name for name, scale in temperaments().items()}
    return list((titles | {name: name for name in settings.own_scales}).items())


def _roots(settings: Settings) -> Options:
    sounding = replace(settings.naming, transpose=0)
    return [(root, f"Key of {sounding.pitch_class(root)}") for root in range(12)]


def _transpositions(settings: Settings) -> Options:
    sounding = Naming(settings.language, flats=True)
    keys = [(steps, f"Instrument in {sounding.pitch_class(-steps)}") for steps in range(1, 12)]
    return [(0, "Concert pitch"), *keys]


TEMPERAMENT = Choice("temperament", "Temperament", _temperaments, ("own_scales",))
ROOT = Choice("root", "Temperament's key", _roots, ("naming",))
_LANGUAGES = [
    ("english", "English (A B C)"),
    ("german", "German (A H C)"),
    ("solfege", "Solfège (La Si Do)"),
]


def import_scala(preferences: Preferences, notifications: Notifications, path: str) -> None:
    scale, own = read_scala(Path(path)), preferences.settings.own_scales
    stem = printable(Path(path).stem)[:LONGEST_NAME]
    cents = list(scale.cents)
    names = (stem if n == 1 else f"{stem} ({n})" for n in range(1, len(own) + 3))
    name = next(n for n in names if n not in temperaments() and own.get(n, cents) == cents)
    preferences.change(own_scales=own | {name: cents}, temperament=name)
    notifications.notify(f"Imported “{scale.name[:120]}”: {counted(len(cents), 'pitch', 'es')}.")


def _delete_scale(preferences: Preferences, notifications: Notifications, name: str) -> None:
    settings = preferences.settings
    kept = {other: cents for other, cents in settings.own_scales.items() if other != name}
    in_use = settings.temperament == name
    temperament = Settings.temperament if in_use else settings.temperament
    preferences.change(own_scales=kept, temperament=temperament)
    notifications.notify(f"Deleted the scale “{name}”." + " Equal temperament applies." * in_use)


def pitch_sections(
    preferences: Preferences, notifications: Notifications, dialogs: Dialogs, take_a4: Pick
) -> list[Section]:
    def number(key: str, title: str, unit: str, limits: tuple[float, float]) -> Action:
        def keep(value: float) -> None:
            preferences.change(**{key: round(value, 1)})  # as the field beside it shows

        return Action(
            f"{title}…",
            lambda: dialogs.number(title, unit, getattr(preferences.settings, key), limits, keep),
            opens_dialog=True,
        )

    def imported() -> list[Item]:
        names = preferences.settings.own_scales
        return [
            Item(name, partial(_delete_scale, preferences, notifications, name)) for name in names
        ]

    take = partial(import_scala, preferences, notifications)
    return [
        Section(
            "Tuner",
            number("a4_hz", "Reference pitch A4", "Hz", A4_RANGE_HZ),
            take_a4,
            number("tolerance_cents", "Tolerance", "cents", TOLERANCE_RANGE_CENTS),
            TEMPERAMENT,
            ROOT,
            Action(
                "Import a Scala scale…",
                lambda: dialogs.file("Import a scale", "Scala scales (*.scl)", take),
                opens_dialog=True,
            ),
            Pick("Delete an imported scale", imported),
        ),
        Section(
            "Tuner",
            Choice("transpose", "Transposition", _transpositions, ("language",)),
            Choice("flats", "Accidentals", [(False, "Sharps"), (True, "Flats")]),
            Choice("language", "Note names", _LANGUAGES),
        ),
    ]
