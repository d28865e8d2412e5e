"""The snapshot actions, for whichever view shows."""

from collections.abc import Callable

from app.session.session import Session
from app.session.settings import THEMES, parse_picture_size
from app.ui.actions.action import Action, Choice, Section
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.pictures import Picture


def snapshot_section(session: Session, dialogs: Dialogs, take: Callable[[], Picture]) -> Section:
    def set_size(text: str) -> None:
        width, height = parse_picture_size(text.replace(" ", ""))
        session.preferences.change(picture_width=width, picture_height=height)

    def ask_size() -> None:
        now = f"{session.settings.picture_width}x{session.settings.picture_height}"
        dialogs.form("Picture size", "Text and lines scale with it.", {"Pixels": now}, set_size)

    return Section(
        "File",
        Action(
            "Snapshot (picture and CSV)",
            lambda: take().save_dated(session, "snapshot"),
            "S",
            short="Snapshot",
            in_toolbar=True,
        ),
        Action(
            "Export the snapshot as…", lambda: take().export(session, dialogs, "snapshot"), "Ctrl+S"
        ),
        Action("Copy the picture", lambda: take().copy(session), "Ctrl+C"),
        Action("Picture size…", ask_size),
        Choice("picture_theme", "Picture theme", [(name, name.title()) for name in THEMES]),
    )
