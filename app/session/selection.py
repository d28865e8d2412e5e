"""Hearing and saving the stretch that is selected in a look back."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from app.audio.clip import Clip
from app.audio.wav import WavWriter
from app.errors import UserError, file_error
from app.session.session import Session
from dspcore.arrays import FloatArray


class Selection:
    def __init__(self, session: Session) -> None:
        self._session = session

    @property
    def exists(self) -> bool:
        return bool(self._session.screen.past and self._session.screen.past.selection)

    def sounds(self) -> bool:
        return isinstance(self._session.inputs.cue, Clip)

    def hear(self) -> None:
        """Play it once, or stop playing it."""
        self._session.inputs.play_cue(None if self.sounds() else Clip(*self._sound()))

    def follow(self) -> None:
        cue = self._session.inputs.cue
        if isinstance(cue, Clip) and (cue.finished or not self.exists):
            self._session.inputs.play_cue(None)

    def saver(self) -> Callable[[str], None]:
        """Return what saves the present selection to a path, whatever is selected by then."""
        session, (samples, rate_hz) = self._session, self._sound()
        # Float where 24 bits would clip, as they would the generator's sums.
        as_float = session.settings.record_float or bool(np.abs(samples).max() > 1)
        source = session.inputs.player.sound.path if session.inputs.player else None

        def save(path: Path) -> str:
            if path.suffix.lower() != ".wav":
                raise UserError(f"{path}: not saved; end the name in .wav")
            try:
                if source and path.exists() and os.path.samefile(path, source):
                    raise UserError(f"{path}: it is the file that is open; choose another name")
                _write(path, samples, rate_hz, as_float=as_float)
            except OSError as error:
                raise file_error(path, error) from None
            return f"Saved {path} ({len(samples) / rate_hz:.2f} s)"

        return lambda path: session.notifications.run(partial(save, Path(path)))

    def _sound(self) -> tuple[FloatArray, int]:
        past = self._session.screen.past
        if not (past and past.selection):
            raise UserError("Nothing is selected. Drag across the spectrogram first.")
        return past.sound(past.selection), past.rate_hz


def _write(path: Path, samples: FloatArray, rate_hz: int, *, as_float: bool) -> None:
    """A file that the user chose to replace stays until the new one is whole."""
    writer = WavWriter(path, rate_hz, 1, as_float=as_float)
    try:
        try:
            writer.write(samples.astype(np.float32)[:, np.newaxis])
        finally:
            writer.close()
        writer.path.replace(path)
    except OSError:
        writer.path.unlink(missing_ok=True)
        raise
