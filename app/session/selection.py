"""Hearing and saving the span that is selected, in a file or in a look back."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from app.audio.clip import Clip
from app.audio.wav import MAX_DATA_BYTES, WavWriter
from app.errors import UserError, file_error
from app.session.session import Session
from app.text_format import band_words
from dspcore.arrays import FloatArray


@dataclass(frozen=True)
class _Sound:
    blocks: Callable[[], Iterable[FloatArray]]
    rate_hz: int
    length: int
    band_hz: tuple[float, float] | None = None


class Selection:
    def __init__(self, session: Session) -> None:
        self._session = session

    @property
    def exists(self) -> bool:
        holder = self._session.screen.file or self._session.screen.past
        return bool(holder and holder.selection)

    def sounds(self) -> bool:
        return isinstance(self._session.inputs.cue, Clip)

    def hear(self) -> None:
        """Play it once, or stop playing it."""
        inputs = self._session.inputs
        if self.sounds():
            inputs.play_cue(None)
            return
        sound = self._sound()
        self._session.screen.set_frozen(True)  # or a file would play over it
        inputs.play_cue(Clip(sound.blocks(), sound.rate_hz))

    def follow(self) -> None:
        session, cue = self._session, self._session.inputs.cue
        if isinstance(cue, Clip) and (cue.finished or not (self.exists and session.frozen)):
            session.inputs.play_cue(None)
            for message in cue.notifications:
                session.notifications.warn(message)

    def saver(self) -> Callable[[str], None]:
        """Return what saves the present selection to a path, whatever is selected by then."""
        session, sound = self._session, self._sound()
        source = session.inputs.player.sound.path if session.inputs.player else None
        prefers_float = session.settings.record_float

        def save(path: Path) -> str:
            if path.suffix.lower() != ".wav":
                raise UserError(f"{path}: not saved; end the name in .wav")
            try:
                if source and path.exists() and os.path.samefile(path, source):
                    raise UserError(f"{path}: it is the file that is open; choose another name")
                seconds = _write(path, sound, prefers_float=prefers_float)
            except OSError as error:
                raise file_error(path, error) from None
            band = f", {band_words(sound.band_hz)}" if sound.band_hz else ""
            return f"Saved {path} ({seconds:.2f} s{band})"

        if sound.length > (most := MAX_DATA_BYTES // np.dtype(np.float32).itemsize):
            minutes = most // sound.rate_hz // 60
            raise UserError(f"A WAV holds {minutes} minutes of this sound. Select less.")
        return lambda path: session.notifications.run(partial(save, Path(path)))

    def _sound(self) -> _Sound:
        file, past = self._session.screen.file, self._session.screen.past
        if file and file.selection:
            part = file.excerpt(file.selection)
            return _Sound(part.blocks, part.rate_hz, part.end - part.start, part.band_hz)
        if past and past.selection:
            samples = past.sound(past.selection)
            return _Sound(lambda: [samples], past.rate_hz, len(samples))
        raise UserError("Nothing is selected. Drag across the spectrogram first.")


def _write(path: Path, sound: _Sound, *, prefers_float: bool) -> float:
    """Return the seconds written. An old file at `path` stays until the new one is whole."""
    # Float where 24 bits would clip, as they would the generator's sums.
    as_float = prefers_float or any(np.abs(block).max(initial=0) > 1 for block in sound.blocks())
    writer = WavWriter(path, sound.rate_hz, 1, as_float=as_float)
    try:
        try:
            for block in sound.blocks():
                writer.write(block.astype(np.float32)[:, np.newaxis])
        finally:
            writer.close()
        writer.path.replace(path)
    except (OSError, UserError):
        writer.path.unlink(missing_ok=True)
        raise
    return writer.data_bytes / writer.sample_bytes / sound.rate_hz
