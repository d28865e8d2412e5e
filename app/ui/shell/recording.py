"""The actions that record, and the folder that they write to."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from app.errors import UserError
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.sound.takes import Takes
from app.storage import make_folder
from app.ui.actions.action import Action, Choice, Section
from app.ui.widgets.dialogs import Dialogs


def open_take_action(preferences: Preferences, inputs: Inputs, takes: Takes) -> Action:
    def open_take() -> None:
        path, takes.unopened = takes.unopened, None
        solo = "spectrogram" if preferences.settings.solo == "spectrogram" else ""
        preferences.change(view="analyzer", show_spectrogram=True, solo=solo)
        inputs.open_file(str(path))

    return Action(
        "Open the last take",
        open_take,
        enabled=lambda: takes.unopened is not None and not takes.active,
        updated_by=[takes.unopened_changed, takes.active_changed],
        short="Open the take",
    )


def recording_section(preferences: Preferences, takes: Takes) -> Section:
    record = Action(
        "Record",
        lambda: takes.stop() if takes.active else takes.start(preferences.settings),
        "R Ctrl+R",
        checked=lambda: takes.active,
        updated_by=[takes.active_changed],
        short="● Record",
        essential=True,
        in_toolbar=True,
    )
    record.setObjectName("record")
    return Section(
        "File",
        record,
        Action("Save what I just played", lambda: takes.save_recent(preferences.settings), "J"),
        Choice("record_float", "Recording format", [(False, "24-bit"), (True, "32-bit float")]),
    )


def folder_section(preferences: Preferences, dialogs: Dialogs) -> Section:
    def choose() -> None:
        dialogs.folder(
            "Folder for recordings and snapshots",
            preferences.settings.output_folder,
            lambda path: preferences.change(folder=path),
        )

    def show() -> None:
        folder = preferences.settings.output_folder
        make_folder(folder)
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(folder)):
            raise UserError(f"No file manager answered. The folder is {folder}")

    return Section(
        "File",
        Action("Choose the folder for recordings and snapshots…", choose, opens_dialog=True),
        Action("Open that folder…", show, opens_dialog=True),
    )
