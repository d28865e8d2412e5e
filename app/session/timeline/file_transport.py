"""The transport of a file. Its player feeds the worker from wherever the playhead is."""

from functools import partial

from app.audio.files.channels import probe_loudest_channel
from app.audio.files.reader import SoundFile
from app.audio.output.player import FilePlayer
from app.audio.sound import FileSound, Span
from app.session.timeline.history import History
from app.session.timeline.transport import Transport
from app.worker import Config, Display
from app.worker.jobs import Job, Jobs, cancellable
from app.worker.tiles import Envelope

_ENVELOPE_PARTS = 2048  # more than an overview has pixels


class FileTransport(Transport):
    is_live = False
    heights_key = "file_panel_heights"
    sound: FileSound

    def __init__(self, player: FilePlayer, history: History, jobs: Jobs, config: Config) -> None:
        self.sound = FileSound(player.sound)
        self.channel = None
        self._player = player
        self._history = history
        self._jobs = jobs
        self._chosen_channel = config.channel
        self._loudest_channel = 1 if player.channels == 1 else None
        self._envelope: Envelope | None = None
        self._reading: Job | None = None
        self._probing = jobs.submit(partial(_find_loudest, self.sound.path), self._set_loudest)
        self._update_channel()

    @property
    def extent_s(self) -> Span:
        return self.sound.span_s

    @property
    def origin_s(self) -> float:
        return 0.0

    @property
    def whole_s(self) -> Span:
        return self.sound.span_s

    @property
    def envelope(self) -> Envelope | None:
        return self._envelope

    @property
    def playhead_s(self) -> float:
        return self._player.position_s

    @property
    def is_paused(self) -> bool:
        return self._player.paused

    @property
    def is_looping(self) -> bool:
        return self._player.looping or self._player.span_s is not None

    @property
    def has_ended(self) -> bool:
        return self._player.ended

    @property
    def has_no_output(self) -> bool:
        return self._player.has_no_output

    def pause(self, reaching_s: float = 0.0) -> None:
        self._player.set_paused(True)
        self._player.loop_span(None)

    def resume(self, span_s: Span | None) -> None:
        """A selection is repeated."""
        self._player.loop_span(span_s)
        self._player.set_paused(False)

    def seek(self, time_s: float) -> None:
        self._player.loop_span(None)
        self._player.seek(time_s)

    def loop(self, span_s: Span | None) -> None:
        if span_s:
            self.resume(span_s)
        else:
            self._player.looping = True

    def end_loop(self) -> None:
        self._player.looping = False
        self._player.loop_span(None)

    def advance(self, config: Config) -> None:
        if config.channel != self._chosen_channel:
            self._chosen_channel = config.channel
            self._update_channel()
            if self.is_paused:
                self._player.seek(self.playhead_s)  # which analyses the same moment again
        # After a seek in a pause, the old frame stays until the new one has come.
        if self._history.latest or not self.is_paused:
            self._history.accept()

    def display(self, config: Config) -> Display | None:
        return self._history.newest

    def close(self) -> None:
        self._probing.cancel()
        if self._reading:
            self._reading.cancel()

    def _set_loudest(self, channel: int) -> None:
        self._loudest_channel = channel
        self._update_channel()

    def _update_channel(self) -> None:
        chosen, sound = self._chosen_channel, self.sound
        channel = chosen if chosen and chosen <= sound.channels else self._loudest_channel
        if channel is None or channel == self.channel:
            return
        self.channel = channel
        self._envelope = Envelope(sound.span_s, sound.rate_hz, _ENVELOPE_PARTS)
        if self._reading:
            self._reading.cancel()
        self._reading = self._jobs.submit(partial(_read_envelope, sound, channel, self._envelope))


def _find_loudest(path: str) -> int:
    with SoundFile(path) as file:
        return probe_loudest_channel(file)


def _read_envelope(sound: FileSound, channel: int, envelope: Envelope) -> None:
    for _ in cancellable(envelope.record(sound.read(channel, 0, sound.end), 0)):
        pass
