"""The pinned reference curve, kept beside the settings from one run to the next."""

import contextlib
import io
import os
import threading
from dataclasses import fields
from pathlib import Path

import numpy as np

from app.errors import file_error
from app.formats.reference import CurveFile, read_reference
from app.formats.spectrum import Curve
from app.session.events import Evented
from app.session.notifications import Notifications
from app.storage import make_folder, write_atomically
from dspcore.measure.weighting import UNCALIBRATED

_VERSION = 1


def _is_whole(curve: Curve) -> bool:
    hz, db = curve.frequency_hz, curve.level_dbfs
    return (
        isinstance(curve.title, str)
        and hz.dtype.kind == db.dtype.kind == "f"
        and hz.shape == db.shape == (len(hz),)
        and len(hz) > 0
        and bool(np.isfinite([hz, db]).all())
    )


class PinnedReference:
    """Written only when this window's reference changes, so another window's is left alone."""

    curve, curve_changed = Evented[Curve | None]()

    def __init__(self, settings_file: Path, notifications: Notifications) -> None:
        self._path = settings_file.with_name("reference.npz")
        self._notifications = notifications
        self._writing = threading.Lock()
        self.calibration = UNCALIBRATED  # of the present input, for a curve in dB SPL
        self.curve = self._read() if os.path.exists(self._path) else None
        self.curve_changed.connect(lambda: notifications.run(self._write))

    def load(self, path: str) -> None:
        """Read a curve from the user's file, in the background."""

        def pin(loaded: CurveFile) -> None:
            self.curve = loaded.curve
            self._notifications.notify(f"Loaded {path} as the reference curve.")
            if loaded.warning:
                self._notifications.warn(loaded.warning)

        calibration = self.calibration
        self._notifications.compute(lambda: read_reference(Path(path), calibration), pin)

    def _read(self) -> Curve | None:
        # Damage raises almost anything: in zipfile, in zlib, or in numpy's parser of headers.
        with contextlib.suppress(Exception), self._path.open("rb") as file, np.load(file) as stored:
            values = {key: one if one.ndim else one.item() for key, one in stored.items()}
            if values.pop("version") == _VERSION and _is_whole(curve := Curve(**values)):
                return curve
        self._notifications.warn(
            f"The pinned reference in {self._path} is unreadable. Pin one again."
        )
        return None

    def _write(self) -> None:
        with self._writing:  # whichever job comes last writes the newest curve
            if curve := self.curve:
                buffer = io.BytesIO()
                values = {item.name: getattr(curve, item.name) for item in fields(curve)}
                np.savez(buffer, version=_VERSION, **values)
                make_folder(self._path.parent)
                write_atomically(self._path, buffer.getvalue())
                return
            try:
                self._path.unlink(missing_ok=True)
            except OSError as error:
                raise file_error(self._path, error) from None
