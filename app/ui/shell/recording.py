"""The actions that record, and the folder that they write to."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from app.errors import UserError
from app.session.session import Session
from app.storage import make_folder
from app.ui.actions.action import Action, Choice, Section
from app.ui.widgets.dialogs import Dialogs


def open_take_action(session: Session) -> Action:
    takes = session.takes

    def open_take() -> None:
        path, takes.finished_path = takes.finished_path, None
        solo = "spectrogram" if session.settings.solo == "spectrogram" else ""
        session.preferences.change(view="analyzer", show_spectrogram=True, solo=solo)
        session.open_file(str(path))

    return Action(
        "Open the last take",
        open_take,
        enabled=lambda: takes.finished_path is not None and not takes.active,
        short="Open the take",
    )


def recording_section(session: Session) -> Section:
    takes = session.takes
    record = Action(
        "Record",
        lambda: takes.stop() if takes.active else takes.start(session.settings),
        "R Ctrl+R",
        checked=lambda: takes.active,
        short="● Record",
        in_toolbar=True,
    )
    record.setObjectName("record")
    return Section(
        "File",
        record,
        Action("Save what I just played", lambda: takes.save_recent(session.settings), "J"),
        Choice("record_float", "Recording format", [(False, "24-bit"), (True, "32-bit float")]),
    )


def folder_section(session: Session, dialogs: Dialogs) -> Section:
    def choose() -> None:
        dialogs.folder(
            "Folder for recordings and snapshots",
            session.settings.output_folder,
            lambda path: session.preferences.change(folder=path),
        )

    def show() -> None:
        folder = session.settings.output_folder
        make_folder(folder)
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(folder)):
            raise UserError(f"No file manager answered. The folder is {folder}")

    return Section(
        "File",
        Action("Choose the folder for recordings and snapshots…", choose),
        Action("Open that folder…", show),
    )
