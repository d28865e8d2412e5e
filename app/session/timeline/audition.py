"""Playing a part of a sound aloud, beside the source and without analysing it."""

from itertools import chain, repeat

from app.audio.output.clip import Clip
from app.audio.sound import Excerpt
from app.session.events import Evented
from app.session.sound.inputs import Inputs


class Audition:
    excerpt, excerpt_changed = Evented[Excerpt | None]()  # that is playing

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self.excerpt = None
        self._clip: Clip | None = None

    @property
    def time_s(self) -> float | None:
        """Where in the sound it has got to."""
        if not ((excerpt := self.excerpt) and self._clip):
            return None
        played = self._clip.played % (excerpt.end - excerpt.start)
        return (excerpt.start + played) / excerpt.rate_hz

    def play(self, excerpt: Excerpt, *, loops: bool = False) -> None:
        turns = repeat(excerpt) if loops else [excerpt]
        self._clip = Clip(chain.from_iterable(map(Excerpt.blocks, turns)), excerpt.rate_hz)
        self._inputs.play_cue(self._clip)
        self.excerpt = excerpt

    def stop(self) -> None:
        if self._clip and self._inputs.cue is self._clip:
            self._inputs.play_cue(None)
        self._clip = None
        self.excerpt = None

    def poll(self) -> None:
        """Notice its end, or that something else is played in its place."""
        if (clip := self._clip) and (clip.finished or self._inputs.cue is not clip):
            self.stop()
