"""The snapshot commands. The frame is taken at the key press, and written in the background."""

import os
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication

from app.errors import UserError
from app.formats.spectrum import DATA_FORMATS, Curve, Snapshot
from app.storage import dated_stem, make_folder, numbered, write_atomically
from app.ui.paint.figure import PICTURE_FORMATS, Drawing, SpectrumFigure, render, render_image
from app.ui.paint.theme import Look, load_theme
from app.ui.widgets import dialogs
from dspcore.arrays import power_to_dbfs

if TYPE_CHECKING:
    from app.ui.shell.window import MainWindow

_KINDS = {"PNG picture": "png", "SVG picture": "svg", "CSV data": "csv", "Audacity spectrum": "txt"}
_ONE_KEY_FORMATS = (".png", ".csv")
_naming = threading.Lock()  # two snapshots in one second must not pick the same name


@dataclass(frozen=True)
class Capture:
    """All that any format needs, from one frame."""

    snapshot: Snapshot
    drawing: Drawing
    size: tuple[int, int]
    look: Look

    def save(self, path: Path) -> str:
        suffix = path.suffix.lower()
        if suffix in DATA_FORMATS:
            data = DATA_FORMATS[suffix](self.snapshot)
        elif suffix in PICTURE_FORMATS:
            data = render(self.drawing, suffix, self.size, self.look)
        else:
            raise UserError(f"{path}: not saved; end the name in .png, .svg, .csv or .txt")
        write_atomically(path, data)
        return f"Saved {path}"

    def save_dated(self, first: Path) -> str:
        make_folder(first.parent)
        with _naming:
            path = next(
                name
                for name in numbered(first)
                if not any(os.path.exists(name.with_suffix(s)) for s in _ONE_KEY_FORMATS)
            )
            for suffix in _ONE_KEY_FORMATS:
                self.save(path.with_suffix(suffix))
        return f"Saved {path} and .csv"


def capture(window: "MainWindow") -> Capture:
    session, settings = window.session, window.session.settings
    snapshot, spectrum = session.snapshot(), window.analyzer.spectrum
    behind = [session.reference] if session.reference else []
    if session.shown and (held := session.shown.held_power) is not None:
        behind.append(Curve("Peak hold", snapshot.spectrum.frequency_hz, power_to_dbfs(held)))
    range_hz = spectrum.range_hz if spectrum.zoom_hz else None
    figure = SpectrumFigure(snapshot, range_hz, settings.log_axis, tuple(behind))
    return Capture(
        snapshot,
        window.view.drawing() or figure,
        (settings.picture_width, settings.picture_height),
        Look(load_theme(settings.picture_theme), settings.naming),
    )


def save_snapshot(window: "MainWindow") -> None:
    taken = capture(window)
    first = window.session.settings.output_folder / f"{dated_stem('snapshot')}.png"
    window.session.notices.run(lambda: taken.save_dated(first))


def export_snapshot(window: "MainWindow") -> None:
    taken, session = capture(window), window.session
    folder = session.settings.output_folder
    start = (folder if os.path.isdir(folder) else Path.home()) / dated_stem("snapshot")

    def save(path: str) -> None:
        session.notices.run(lambda: taken.save(Path(path)))

    dialogs.ask_target(window, "Export the snapshot", start, _KINDS, save)


def copy_picture(window: "MainWindow") -> None:
    taken = capture(window)
    QGuiApplication.clipboard().setImage(render_image(taken.drawing, taken.size, taken.look))
    window.session.notices.tell("The picture is on the clipboard.")
