"""What the timeline asks of a source of sound. A file and live sound each answer in their way."""

from abc import ABC, abstractmethod
from typing import ClassVar

from app.audio.sound import Sound, Span
from app.worker import Config, Display
from app.worker.live_tile import LiveTile
from app.worker.tiles import Envelope


class Transport(ABC):
    """It moves the playhead. Times are the sound's own unless they are said to be on the axis."""

    is_live: ClassVar[bool]  # the sound is still arriving
    heights_key: ClassVar[str]  # the setting that shares the Analyzer's height among its panels

    sound: Sound | None  # that can be read at any place; live sound has none until it is paused
    channel: int | None  # of `sound` that is drawn and selected, once it is known

    @property
    @abstractmethod
    def extent_s(self) -> Span:
        """The times that can be visited and selected."""

    @property
    @abstractmethod
    def origin_s(self) -> float:
        """The time that stands at 0 on the axis."""

    @property
    @abstractmethod
    def whole_s(self) -> Span:
        """The span on the axis that holds all of the sound."""

    @property
    def limits_s(self) -> Span:
        """The span on the axis that the view can reach."""
        return self.whole_s

    @property
    @abstractmethod
    def envelope(self) -> Envelope | LiveTile | None:
        """Of all of the sound, as far as it is known."""

    @property
    def tile(self) -> LiveTile | None:
        """A picture that came with the sound, and need not be computed."""
        return None

    @property
    @abstractmethod
    def playhead_s(self) -> float: ...

    @property
    @abstractmethod
    def is_paused(self) -> bool:
        """Whether the source's newer sound is kept from the screen."""

    @property
    def is_moving(self) -> bool:
        """Whether the playhead is."""
        return not self.is_paused

    @property
    @abstractmethod
    def is_looping(self) -> bool: ...

    @property
    def has_ended(self) -> bool:
        """Whether it paused by itself, because the sound is over."""
        return False

    @property
    def has_no_output(self) -> bool:
        """Whether it should be heard, and there is nothing to play it on."""
        return False

    def usual_s(self, live_length_s: float) -> Span:
        """Return the span on the axis that is in view at first."""
        return self.whole_s

    def held_sound(self) -> tuple[Sound, int] | None:
        """Return `sound` and `channel`, or what a pause would make them."""
        return (self.sound, self.channel or 1) if self.sound else None

    @abstractmethod
    def pause(self, reaching_s: float = 0.0) -> None:
        """Stop the playhead, with `sound` reaching at least to this time if it can."""

    @abstractmethod
    def resume(self, span_s: Span | None) -> None:
        """Go on. `span_s` is what was selected."""

    @abstractmethod
    def seek(self, time_s: float) -> None: ...

    @abstractmethod
    def loop(self, span_s: Span | None) -> None:
        """Repeat this span, or else all of the sound."""

    @abstractmethod
    def end_loop(self) -> None: ...

    @abstractmethod
    def advance(self, config: Config) -> None:
        """Take in what the worker has done. It is called at every frame of the screen."""

    @abstractmethod
    def display(self, config: Config) -> Display | None:
        """Return the frame at the playhead: the same object, until the playhead moves."""

    @abstractmethod
    def close(self) -> None:
        """Stop what it has started."""
