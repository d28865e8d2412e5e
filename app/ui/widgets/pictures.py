"""A picture with its data, taken at the key press and written in the background."""

import os
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication, QImage

from app.errors import UserError
from app.formats.spectrum import Snapshot
from app.formats.spectrum_data import DATA_FORMATS
from app.session.notifications import Notifications
from app.session.settings.non_default import non_default_settings
from app.session.settings.values import Settings
from app.storage import dated_stem, make_folder, numbered, write_atomically
from app.ui.paint.figure import (
    PICTURE_FORMATS,
    Drawing,
    encode_png,
    render,
    render_image,
    side_by_side,
    with_title,
)
from app.ui.paint.theme import Style, load_theme
from app.ui.widgets.dialogs import Dialogs

_KINDS = {
    ".png": "PNG picture",
    ".svg": "SVG picture",
    ".csv": "CSV data",
    ".npz": "NumPy arrays",
    ".mid": "MIDI notes",
    ".txt": "Text for Audacity",
}
_TALLEST_PX = 16384
_naming = threading.Lock()  # two snapshots in one second must not pick the same name


def picture_style(settings: Settings) -> Style:
    words = "  ·  ".join(one.words for one in non_default_settings(settings))
    return Style(load_theme(settings.picture_theme), settings.naming, non_default_text=words)


def spectrum_data(snapshot: Snapshot) -> dict[str, Callable[[], bytes]]:
    return {suffix: partial(write, snapshot) for suffix, write in DATA_FORMATS.items()}


@dataclass(frozen=True)
class Picture:
    """Its parts are called later, `data` off the GUI thread, so they hold nothing that changes."""

    drawing: Drawing
    data: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)  # by suffix, as ".csv"
    side: Drawing | None = None  # a table beside the drawing
    least_aspect: float = 0.0  # a long drawing needs at least this share of its width as height

    @property
    def _whole(self) -> Drawing:
        return side_by_side(self.drawing, self.side) if self.side else self.drawing

    def _size(self, settings: Settings) -> tuple[int, int]:
        """A tall picture is made narrower, if it would otherwise take too much memory."""
        width = min(settings.picture_width, int(_TALLEST_PX / max(self.least_aspect, 1)))
        return width, max(settings.picture_height, round(width * self.least_aspect))

    def image(self, settings: Settings) -> QImage:
        size = self._size(settings)
        return render_image(self._whole, size, picture_style(settings))

    def copy(self, settings: Settings, notifications: Notifications) -> None:
        QGuiApplication.clipboard().setImage(self.image(settings))
        notifications.notify("The picture is on the clipboard.")

    def encoder(self, path: Path, settings: Settings) -> Callable[[], bytes]:
        """Draw now, and return what makes the bytes of this file on any thread."""
        suffix = check_suffix(path, (*PICTURE_FORMATS, *self.data))
        size = self._size(settings)
        if suffix in self.data:
            return self.data[suffix]
        if suffix == ".png":
            return partial(encode_png, self.image(settings))
        return partial(bytes, render(self._whole, suffix, size, picture_style(settings)))

    def save_dated(self, settings: Settings, notifications: Notifications, kind: str) -> None:
        """Write a PNG, and a CSV if there is one, under a new name in the output folder."""
        suffixes = [".png", *{".csv"} & set(self.data)]
        first = settings.output_folder / f"{dated_stem(kind)}.png"
        encoders = {s: self.encoder(first.with_suffix(s), settings) for s in suffixes}

        def save() -> str:
            make_folder(first.parent)
            with _naming:
                path = next(
                    name
                    for name in numbered(first)
                    if not any(os.path.exists(name.with_suffix(s)) for s in suffixes)
                )
                for suffix, encode in encoders.items():
                    write_atomically(path.with_suffix(suffix), encode())
            return " and ".join([f"Saved {path}", *suffixes[1:]])

        notifications.run(save)

    def save(
        self, settings: Settings, notifications: Notifications, path: Path, title: str
    ) -> None:
        encode = replace(self, drawing=with_title(self.drawing, title)).encoder(path, settings)

        def write() -> str:
            write_atomically(path, encode())
            return f"Saved {path}"

        notifications.run(write)

    def export(
        self, settings: Settings, notifications: Notifications, dialogs: Dialogs, kind: str
    ) -> None:
        suffixes = (*PICTURE_FORMATS, *self.data)
        ask_export_path(
            settings, dialogs, kind, suffixes, partial(self.save, settings, notifications)
        )


def ask_export_path(
    settings: Settings,
    dialogs: Dialogs,
    kind: str,
    suffixes: Sequence[str],
    save: Callable[[Path, str], None],
) -> None:
    """Ask for a name, a format and a title. `kind` is a word such as "snapshot"."""
    folder = settings.output_folder
    dialogs.picture_target(
        f"Export the {kind}",
        (folder if os.path.isdir(folder) else Path.home()) / dated_stem(kind),
        {_KINDS.get(s, s[1:].upper()): s[1:] for s in suffixes},
        lambda name, title: save(Path(name), title),
    )


def check_suffix(path: Path, suffixes: Sequence[str]) -> str:
    if (suffix := path.suffix.lower()) not in suffixes:
        *others, last = suffixes
        raise UserError(f"{path}: not saved; end the name in {', '.join(others)} or {last}")
    return suffix
