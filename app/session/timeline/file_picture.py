"""The renderer of the file that is open, and the channel that it shows."""

import threading

from app.audio.files.excerpt import Excerpt
from app.audio.output.player import FilePlayer
from app.session.analysis_control import AnalysisControl
from app.session.notifications import Notifications
from app.session.sound.inputs import Inputs
from app.worker.file_renderer import FileRenderer


class FilePicture:
    def __init__(
        self, notifications: Notifications, inputs: Inputs, control: AnalysisControl
    ) -> None:
        self._notifications, self._inputs, self._control = notifications, inputs, control
        self.renderer: FileRenderer | None = None  # while a file is open
        self._player: FilePlayer | None = None
        inputs.source_changed.connect(self._on_source_changed)

    @property
    def is_current(self) -> bool:
        """False without a file, and while the news of another source is still on its way here."""
        return self._player is not None and self._player is self._inputs.player

    @property
    def chosen_channel(self) -> int | None:
        """Counting from 1. None stands for the loudest."""
        chosen, player = self._control.config.channel, self._inputs.player
        return chosen if chosen and player and chosen <= player.channels else None

    @property
    def channel(self) -> int:
        return self.chosen_channel or (self.renderer and self.renderer.loudest_channel) or 1

    def excerpt(self, span_s: tuple[float, float]) -> Excerpt:
        """Return the sound behind a part of the picture."""
        player = self._inputs.player
        assert player
        start, end = (round(time_s * player.rate_hz) for time_s in span_s)
        return Excerpt(player.sound.path, player.rate_hz, self.channel, start, end)

    def poll(self) -> None:
        while self.renderer and self.renderer.notifications:
            self._notifications.warn(self.renderer.notifications.pop(0))

    def stop(self) -> list[threading.Thread]:
        """Return the thread, if there is one, that may take a moment to end."""
        renderer, self.renderer = self.renderer, None
        if not renderer:
            return []
        renderer.stop()
        return [renderer.thread]

    def _on_source_changed(self) -> None:
        self.stop()
        self._player = self._inputs.player
        if self._player:
            self.renderer = FileRenderer(self._player.sound.path)
