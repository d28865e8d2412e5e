"""Hearing and saving the span that is selected, in a file or in a look back."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from app.audio.output.clip import Clip
from app.audio.recording.wav import MAX_DATA_BYTES, WavWriter
from app.errors import UserError, file_error
from app.session.events import Event, Field, connect
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.timeline.file_selection import FileSelection
from app.session.timeline.screen import Screen
from app.text_format import band_words
from dspcore.arrays import FloatArray


@dataclass(frozen=True)
class _Sound:
    blocks: Callable[[], Iterable[FloatArray]]
    rate_hz: int
    length: int
    band_hz: tuple[float, float] | None = None


class Selection:
    exists = Field[bool]()
    is_playing = Field[bool]()

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        inputs: Inputs,
        screen: Screen,
        in_file: FileSelection,
    ) -> None:
        self._preferences, self._notifications = preferences, notifications
        self._inputs, self._screen, self._in_file = inputs, screen, in_file
        self.exists, self.exists_changed = False, Event()
        self.is_playing, self.is_playing_changed = False, Event()
        self._clip: Clip | None = None
        connect(self._update, screen.past_changed, screen.frozen_changed, in_file.region_changed)
        inputs.cue_changed.connect(self._on_cue_changed)

    def toggle_playing(self) -> None:
        """Play it once, or stop playing it."""
        if self.is_playing:
            self._inputs.play_cue(None)
            return
        sound = self._sound()
        self._screen.set_frozen(True)  # or a file would play over it
        self._clip = Clip(sound.blocks(), sound.rate_hz)
        self._inputs.play_cue(self._clip)

    def poll(self) -> None:
        if self.is_playing and self._clip and self._clip.finished:
            self._inputs.play_cue(None)
            for message in self._clip.notifications:
                self._notifications.warn(message)

    def saver(self) -> Callable[[str], None]:
        """Return what saves the present selection to a path, whatever is selected by then."""
        sound, prefers_float = self._sound(), self._preferences.settings.record_float
        source = self._inputs.player.sound.path if self._inputs.player else None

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
        return lambda path: self._notifications.run(partial(save, Path(path)))

    def _update(self) -> None:
        past = self._screen.past
        self.exists = bool(self._in_file.region or (past and past.selection))
        if self.is_playing and not (self.exists and self._screen.frozen):
            self._inputs.play_cue(None)

    def _on_cue_changed(self) -> None:
        self.is_playing = self._clip is not None and self._inputs.cue is self._clip

    def _sound(self) -> _Sound:
        past = self._screen.past
        if part := self._in_file.excerpt:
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
