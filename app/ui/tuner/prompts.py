"""What the dial says in place of a reading: what to play, a question, or why it has none."""

from typing import NamedTuple

from app.session.tuning.advice import NoTargets, NotLocked, Which
from app.session.tuning.reference_tone import ReferenceTone
from app.session.tuning.string_adviser import SLACKEST_CENTS
from dspcore import Tuning
from dspcore.music.notes import Naming, cents_between
from dspcore.music.tuning import Target


class Prompt(NamedTuple):
    headline: str = ""
    detail: str = ""


def idle_prompt(naming: Naming, tuning: Tuning, tone: ReferenceTone) -> Prompt:
    locked = tuning.locked_target
    if tone.is_playing:
        caveat = "A note exactly in tune may be taken for the tone, unless you use Headphones."
        headline = f"Listen to {naming.note(tone.target.midi)}, then play along"
        return Prompt(headline, caveat if tone.leak_hz else "")
    return Prompt(f"Play {naming.note(locked.midi) if locked else 'a note'}")


def unread_prompt(
    naming: Naming, tuning: Tuning, *, clipping: bool, masked_by_tone: bool
) -> Prompt:
    if masked_by_tone:
        remedy = "Play louder or turn the tone down; or wear headphones and switch on Headphones."
        return Prompt("Cannot tell your note from the tone", remedy)
    if clipping:
        return Prompt("Listening…", "The sound is too loud. Move away, or turn the input down.")
    if (key := tuning.locked_key) is not None:
        return _unheard_key(naming.note(key))
    return Prompt("Listening…", "This sound has no steady pitch. Play one note and let it ring.")


def question_prompt(
    naming: Naming, advice: Which | NotLocked | NoTargets, note: Target, hz: float
) -> Prompt:
    """`note` is the nearest to the pitch `hz`, which got this advice."""
    heard = naming.note(note.midi)
    if isinstance(advice, NoTargets):
        detail = "This piano has no targets yet. Play the notes below, and then tune it."
        return Prompt(f"Measuring {heard}", detail)
    if isinstance(advice, Which):
        return _which_prompt(naming, advice, heard, hz)
    locked = naming.note(advice.locked.midi)
    if advice.locked.string is None:
        return _unheard_key(locked)
    detail = f"Click {locked} to release the lock."
    if 0 < cents_between(advice.locked.hz, hz) <= SLACKEST_CENTS:
        detail += f" If this is a very slack {locked}, wind it up a little and pluck it again."
    if advice.likely:
        likely = naming.note(advice.likely.midi)
        return Prompt(f"That sounds like your {likely} string. {locked} is locked.", detail)
    return Prompt(f"That is {heard}, far below the locked {locked}", detail)


def _which_prompt(naming: Naming, advice: Which, heard: str, hz: float) -> Prompt:
    choices = [(key, one) for key, one in (("Down", advice.lower), ("Up", advice.upper)) if one]
    keys = ", or ".join(
        f"{key} for {naming.note(one.midi)} ({_distance(hz, one)})" for key, one in choices
    )
    if choices[0][1].string is None:
        return Prompt("Which key is that?", f"Click it below, or press {keys}.")
    return Prompt(f"That is {heard}. Which string is it?", f"Click it below, or press {keys}.")


def _distance(hz: float, target: Target) -> str:
    cents = cents_between(hz, target.hz)
    amount = (
        f"{abs(cents):.0f} cents" if target.string is None else f"{abs(cents) / 100:.1f} semitones"
    )
    return f"{amount} {'flat' if cents < 0 else 'sharp'}"


def _unheard_key(name: str) -> Prompt:
    remedy = "It is not heard in this sound. Strike it again, or press L to release the lock."
    return Prompt(f"Listening for {name}…", remedy)
