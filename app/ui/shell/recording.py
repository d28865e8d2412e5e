"""The actions that record, and the folder that they write to."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from app.errors import UserError
from app.session.preferences import Preferences
from app.session.takes import Takes
from app.storage import make_folder
from app.ui.actions.action import Action, Choice, Section
from app.ui.widgets.dialogs import Dialogs


def recording_section(preferences: Preferences, takes: Takes) -> Section:
    record = Action(
        "Record",
        lambda: takes.stop() if takes.active else takes.start(preferences.settings),
        "R Ctrl+R",
        checked=lambda: takes.active,
        updated_by=[takes.active_changed],
        short="● Record",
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
