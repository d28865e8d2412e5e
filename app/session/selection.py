"""Hearing and saving the stretch that is selected in a look back."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from app.audio.clip import Clip
from app.audio.wav import WavWriter
from app.errors import UserError, file_error
from app.session.events import Event, Field
from app.session.inputs import Inputs
from app.session.notifications import Notifications
from app.session.preferences import Preferences
from app.session.screen import Screen
from dspcore.arrays import FloatArray


class Selection:
    exists = Field[bool]()
    is_playing = Field[bool]()

    def __init__(
        self, preferences: Preferences, notifications: Notifications, inputs: Inputs, screen: Screen
    ) -> None:
        self._preferences, self._notifications = preferences, notifications
        self._inputs, self._screen = inputs, screen
        self.exists, self.exists_changed = False, Event()
        self.is_playing, self.is_playing_changed = False, Event()
        self._clip: Clip | None = None
        screen.past_changed.connect(self._on_past_changed)
        inputs.cue_changed.connect(self._on_cue_changed)

    def toggle_playing(self) -> None:
        """Play it once, or stop playing it."""
        self._clip = None if self.is_playing else Clip(*self._sound())
        self._inputs.play_cue(self._clip)

    def poll(self) -> None:
        if self.is_playing and self._clip and self._clip.finished:
            self._inputs.play_cue(None)

    def saver(self) -> Callable[[str], None]:
        """Return what saves the present selection to a path, whatever is selected by then."""
        samples, rate_hz = self._sound()
        # Float where 24 bits would clip, as they would the generator's sums.
        as_float = self._preferences.settings.record_float or bool(np.abs(samples).max() > 1)
        source = self._inputs.player.sound.path if self._inputs.player else None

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

        return lambda path: self._notifications.run(partial(save, Path(path)))

    def _on_past_changed(self) -> None:
        past = self._screen.past
        self.exists = bool(past and past.selection)
        if self.is_playing and not self.exists:
            self._inputs.play_cue(None)

    def _on_cue_changed(self) -> None:
        self.is_playing = self._clip is not None and self._inputs.cue is self._clip

    def _sound(self) -> tuple[FloatArray, int]:
        past = self._screen.past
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
