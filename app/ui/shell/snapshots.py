"""The snapshot actions, for whichever view shows."""

from collections.abc import Callable

from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.settings.values import THEMES, parse_picture_size
from app.ui.actions.action import Action, Choice, Section
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.pictures import Picture


def snapshot_section(
    preferences: Preferences,
    notifications: Notifications,
    dialogs: Dialogs,
    take: Callable[[], Picture],
) -> Section:
    def set_size(text: str) -> None:
        width, height = parse_picture_size(text.replace(" ", ""))
        preferences.change(picture_width=width, picture_height=height)

    def ask_size() -> None:
        now = f"{preferences.settings.picture_width}x{preferences.settings.picture_height}"
        dialogs.form("Picture size", "Text and lines scale with it.", {"Pixels": now}, set_size)

    return Section(
        "File",
        Action(
            "Snapshot (picture and CSV)",
            lambda: take().save_dated(preferences.settings, notifications, "snapshot"),
            "S",
            short="Snapshot",
            essential=True,
            in_toolbar=True,
        ),
        Action(
            "Export the snapshot as…",
            lambda: take().export(preferences.settings, notifications, dialogs, "snapshot"),
            "Ctrl+S",
            opens_dialog=True,
        ),
        Action(
            "Copy the picture", lambda: take().copy(preferences.settings, notifications), "Ctrl+C"
        ),
        Action("Picture size…", ask_size, opens_dialog=True),
        Choice("picture_theme", "Picture theme", [(name, name.title()) for name in THEMES]),
    )
