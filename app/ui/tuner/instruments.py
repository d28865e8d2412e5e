"""Choosing the instrument and the capo, and tunings of one's own."""

from app.resource_tables import CHROMATIC, PIANO, REEDS, instruments, parse_strings, written_strings
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.settings.values import CAPO_FRETS, Settings
from app.ui.actions.action import Action, Choice, Options
from app.ui.widgets.dialogs import Dialogs

LONGEST_NAME = 48


def instrument_options(settings: Settings) -> Options:
    titles = {name: title for name, (title, _) in instruments().items()}
    titles |= {PIANO: "Piano", REEDS: "Accordion or reeds"}
    return list((titles | {name: name for name in settings.own_tunings}).items())


def _frets(settings: Settings) -> Options:
    frets = CAPO_FRETS if settings.strings else ()
    return [(fret, f"Fret {fret}" if fret else "No capo") for fret in frets]


INSTRUMENT = Choice("instrument", "Instrument", instrument_options, ("own_tunings",))
CAPO = Choice("capo", "Capo", _frets, ("strings",))


def own_tuning_action(
    preferences: Preferences, notifications: Notifications, dialogs: Dialogs
) -> Action:
    change = preferences.change

    def submit(name: str, notes: str) -> None:
        own = dict(preferences.settings.own_tunings)
        if not 0 < len(name) <= LONGEST_NAME or name in (*instruments(), PIANO, REEDS):
            raise ValueError(f"Give it a name of its own, up to {LONGEST_NAME} letters long.")
        if not notes and name in own:
            del own[name]
            in_use = preferences.settings.instrument
            change(own_tunings=own, instrument=CHROMATIC if in_use == name else in_use)
            notifications.notify(f"Deleted the tuning “{name}”.")
        else:
            parse_strings(notes)
            change(own_tunings=own | {name: notes}, instrument=name, view="tuner")

    def ask() -> None:
        settings = preferences.settings
        strings = settings.strings_text or written_strings()["guitar"]
        name = settings.instrument if settings.instrument in settings.own_tunings else ""
        hint = (
            "English names with octaves, such as D2 A2 F#3. To tune a string some cents away from "
            "its note, add them: B3-12 or E2+3.5. Empty the strings to delete the tuning."
        )
        dialogs.form("Your own tuning", hint, {"Name": name, "Strings": strings}, submit)

    return Action("Your own tuning…", ask, opens_dialog=True)
