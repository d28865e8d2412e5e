"""What the tuner can say about a pitch: how to tune it, or why it will not tell."""

from dataclasses import dataclass

from dspcore.music.tuning import Target


@dataclass(frozen=True)
class Tune:
    """Tune the pitch to `target`."""

    target: Target
    is_conditional: bool = False  # the sound may be another string, so the words begin with "if"


@dataclass(frozen=True)
class Which:
    """The pitch may be either of two strings or keys, and the player is asked."""

    lower: Target | None  # None below the lowest string
    upper: Target | None  # None above the highest string


@dataclass(frozen=True)
class NotLocked:
    """The pitch does not seem to be the locked string's."""

    locked: Target
    likely: Target | None  # the string that it sounds like, if any


@dataclass(frozen=True)
class NoTargets:
    """The piano is still being measured, so no pitch is right or wrong."""


Advice = Tune | Which | NotLocked | NoTargets
