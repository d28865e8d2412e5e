"""The actions that capture a moment, save it, open it again and print its talk."""

import os
from functools import partial
from pathlib import Path

from app.formats.moments import is_moment
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.talk.moments import Moments
from app.storage import dated_stem, write_atomically
from app.ui.actions.action import Action, Section
from app.ui.explain.handout import handout
from app.ui.view import View
from app.ui.widgets.pictures import picture_style

MENU = "Explain"


def moment_sections(
    view: View,
    preferences: Preferences,
    notifications: Notifications,
    inputs: Inputs,
    moments: Moments,
) -> tuple[Action, list[Section]]:
    """Return the action that the view shows as a button, and them all."""

    def release_chord() -> None:
        if preferences.settings.view != view.name:  # only a talk in progress keeps its chord
            moments.forget()

    def save() -> None:
        moments.save()
        release_chord()

    def export(*, deeper: bool) -> None:
        moment = moments.for_talk()
        style = picture_style(preferences.settings)
        release_chord()

        def write(path: str) -> str:
            write_atomically(Path(path), handout(moment, style, deeper=deeper))
            return f"Saved {path}"

        folder = preferences.settings.output_folder
        view.dialogs.target(
            "Export the talk as a handout",
            (folder if os.path.isdir(folder) else Path.home()) / dated_stem("handout"),
            {"PDF handout": "pdf"},
            lambda path: notifications.run(lambda: write(path)),
        )

    view.openers[".wav"] = lambda path: (
        moments.open(path) if is_moment(Path(path)) else inputs.open_file(path)
    )
    capture = Action(
        "Capture the last chord",
        moments.capture,
        "C",
        short="Capture",
        anywhere=True,
        essential=True,
    )
    return capture, [
        Section(
            MENU,
            capture,
            Action("Save the captured moment", save, "V"),
            Action("Reopen the last saved moment", moments.reopen, "Shift+V"),
            Action(
                "Open a saved moment…",
                lambda: view.dialogs.file("Open a saved moment", "Moments (*.wav)", moments.open),
                opens_dialog=True,
            ),
        ),
        Section(
            MENU,
            Action(
                "Export the talk as a handout…",
                partial(export, deeper=False),
                "Ctrl+P",
                opens_dialog=True,
            ),
            Action(
                "Export a handout with the deeper steps…",
                partial(export, deeper=True),
                opens_dialog=True,
            ),
        ),
    ]
