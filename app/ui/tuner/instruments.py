"""Choosing the instrument, and tunings of one's own."""

from app.session.session import Session
from app.session.settings import Settings
from app.tables import CHROMATIC, PIANO, instruments, parse_strings, written_strings
from app.ui.actions.action import Action, Choice, Options
from app.ui.widgets.dialogs import Dialogs

LONGEST_NAME = 48


def _options(settings: Settings) -> Options:
    titles = {name: title for name, (title, _) in instruments().items()} | {PIANO: "Piano"}
    return list((titles | {name: name for name in settings.own_tunings}).items())


INSTRUMENT = Choice("instrument", "Instrument", _options)


def own_tuning_action(session: Session, dialogs: Dialogs) -> Action:
    change = session.preferences.change

    def submit(name: str, notes: str) -> None:
        own = dict(session.settings.own_tunings)
        if not 0 < len(name) <= LONGEST_NAME or name in (*instruments(), PIANO):
            raise ValueError(f"Give it a name of its own, up to {LONGEST_NAME} letters long.")
        if not notes and name in own:
            del own[name]
            in_use = session.settings.instrument
            change(own_tunings=own, instrument=CHROMATIC if in_use == name else in_use)
            session.notices.tell(f"Deleted the tuning “{name}”.")
        else:
            parse_strings(notes)
            change(own_tunings=own | {name: notes}, instrument=name, view="tuner")

    def ask() -> None:
        settings = session.settings
        strings = settings.strings_text or written_strings()["guitar"]
        name = settings.instrument if settings.instrument in settings.own_tunings else ""
        hint = "English names with octaves, such as D2 A2 F#3. Empty them to delete the tuning."
        dialogs.form("Your own tuning", hint, {"Name": name, "Strings": strings}, submit)

    return Action("Your own tuning…", ask)
