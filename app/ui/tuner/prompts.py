"""What the dial says in place of a reading: what to play, or why a sound is not read."""

from typing import NamedTuple

from app.session.tuning.reference_tone import ReferenceTone
from dspcore import Tuning
from dspcore.music.notes import Naming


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
        name = naming.note(key)
        remedy = "It is not heard in this sound. Strike it again, or press L to release the lock."
        return Prompt(f"Listening for {name}…", remedy)
    return Prompt("Listening…", "This sound has no steady pitch. Play one note and let it ring.")
