"""Turn the network's chances into steady answers: which notes to list, and which to follow."""

import math
from collections.abc import Iterable

from dspcore.detect.voice import Voice

HEEDED = 0.08  # a candidate with less chance than this of sounding or leading is passed over
SAME_CENTS = 55.0  # two candidates this close are one note...
GLIDE_CENTS = 130.0  # ...and a note moves at most this far in a step
UPTAKE = 0.5  # the share of each step's chance that a note's belief takes up...
FADE = 0.3  # ...and that of a note that is listed
LIST, UNLIST = 0.65, 0.22  # the beliefs at which a note is listed, and no longer
MOST_NOTES = 6
KEEP = 0.1  # the tuner's note is missed when its chance of leading is less
PROOF = 0.5  # a rival must lead the tuner's note by this much, summed over steps, beyond...
MARGIN = 0.3  # ...this much in each

SETTLED_STEPS, CHANGE = 15, 0.1  # a note settles when its level changes less than this for so long

# While the sound stands out from the room's own, someone is playing. The tuner then needs less
# chance to take a note up, and keeps a missed one for longer: through a knock, or a phone's
# noise suppressor.
STANDS_OUT = 3.0
ROOM_RISE = 1.007  # the room's level is the least lately heard, and rises by 3 dB a second
BAR_PLAYED, BAR_IDLE = -1.5, 1.2  # a note gathers evidence while its log odds are above this...
SURE_PLAYED, SURE_IDLE = 3.2, 7.0  # ...and is taken up when it has this much
HOLD_PLAYED_STEPS, HOLD_IDLE_STEPS = 50, 6
CERTAIN = 0.7  # only a note that has had this chance earns the longer hold


class Roster:
    """`lead` is the tuner's note, and `notes` are all those to show."""

    def __init__(self) -> None:
        self.voices: list[Voice] = []
        self.notes: list[Voice] = []
        self.lead: Voice | None = None
        self._favourite: Voice | None = None
        self._evidence = self._proof = 0.0
        self._missed = 0.0  # the share of the hold that has passed
        self._room, self._level, self._settled_steps = math.inf, 0.0, 0

    def update(self, opinions: Iterable[tuple[float, float, float]], level: float) -> None:
        """Take each candidate's cents and two chances, and the amplitude of the strongest bin."""
        self._follow(opinions)
        self._keep_octave(level)
        self._room = min(self._room * ROOM_RISE, level)
        self._choose_lead(playing=level > STANDS_OUT * self._room)
        lead, listed = self.lead, [voice for voice in self.voices if voice.listed]
        if lead and not lead.listed and lead.leads < KEEP and len(listed) > 1:
            self._take_up(max(listed, key=lambda voice: voice.leads))  # the chord has changed
        elif lead and lead.sounds < UNLIST and not lead.listed:
            listed = []
        others = sorted((v for v in listed if v is not self.lead), key=lambda v: -v.belief)
        self.notes = [self.lead, *others][:MOST_NOTES] if self.lead else []

    def _follow(self, opinions: Iterable[tuple[float, float, float]]) -> None:
        """Give each opinion to the voice at its pitch, else to one that is left, or a new one."""
        waiting, heard, moved = self.voices, list[Voice](), list[Voice]()
        heeded = (opinion for opinion in opinions if opinion[1] + opinion[2] > HEEDED)
        for cents, sounds, leads in sorted(heeded, key=lambda o: -o[1] - o[2]):
            if twin := _nearest(heard + moved, cents, SAME_CENTS):
                twin.sounds, twin.leads = max(twin.sounds, sounds), twin.leads + leads
            elif voice := _nearest(waiting, cents, SAME_CENTS):
                waiting.remove(voice)
                heard.append(voice.hear(cents, sounds, leads))
            else:
                moved.append(Voice(cents).hear(cents, sounds, leads))
        for new in moved:
            if voice := _nearest(waiting, new.rough_cents, GLIDE_CENTS):
                waiting.remove(voice)
            heard.append(voice.hear(new.rough_cents, new.sounds, new.leads) if voice else new)
        for voice in waiting:
            voice.sounds = voice.leads = 0.0
        self.voices = heard + [v for v in waiting if v.belief > HEEDED or v is self.lead]
        for voice in self.voices:
            voice.belief += (FADE if voice.listed else UPTAKE) * (voice.sounds - voice.belief)
            voice.listed = voice.belief > (UNLIST if voice.listed else LIST)

    def _keep_octave(self, level: float) -> None:
        """A note whose odd partials fade away sounds like its octave, but nobody played that."""
        lead, unchanged = self.lead, abs(level - self._level) < CHANGE * level
        self._level = level
        if not (lead and unchanged):
            self._settled_steps = 0
        elif self._settled_steps < SETTLED_STEPS:
            self._settled_steps = self._settled_steps + 1 if lead.leads > LIST else 0
        else:
            octave = _nearest(self.voices, lead.rough_cents + 1200, SAME_CENTS)
            if octave and octave.leads > KEEP and not octave.listed:
                sounds = max(octave.sounds, lead.sounds)
                lead.hear(octave.rough_cents - 1200, sounds, octave.leads + lead.leads)
                self.voices.remove(octave)

    def _choose_lead(self, *, playing: bool) -> None:
        best, lead = max(self.voices, key=lambda voice: voice.leads, default=None), self.lead
        if best is None:
            return
        if lead is not None:
            lead.was_certain |= lead.leads > CERTAIN
            held_steps = HOLD_PLAYED_STEPS if playing and lead.was_certain else HOLD_IDLE_STEPS
            missed = self._missed + 1 / held_steps
            self._missed = 0.0 if lead.leads > KEEP or lead.listed else missed
            self._proof = max(0.0, self._proof + best.leads - lead.leads - MARGIN)
            if self._missed > 1:
                self.lead = None
        # A chord's notes share the chance of leading, and any of them will do.
        shared = sum(voice.leads for voice in self.voices if voice.listed) if best.listed else 0.0
        chance = min(max(best.leads, shared, 1e-4), 1 - 1e-4)
        bar, sure = (BAR_PLAYED, SURE_PLAYED) if playing else (BAR_IDLE, SURE_IDLE)
        kept = self._evidence if best is self._favourite or best.listed else 0.0
        self._evidence = min(max(0.0, kept + math.log(chance / (1 - chance)) - bar), sure)
        self._favourite = best
        if self._evidence == sure and (self.lead is None or self._proof > PROOF):
            self._take_up(best)

    def _take_up(self, voice: Voice) -> None:
        self.lead, self._proof, self._missed = voice, 0.0, 0.0


def _nearest(voices: list[Voice], cents: float, reach_cents: float) -> Voice | None:
    nearest = None
    for voice in voices:
        if (apart_cents := abs(voice.rough_cents - cents)) < reach_cents:
            nearest, reach_cents = voice, apart_cents
    return nearest
