"""The note tracker: it turns the network's probabilities into answers that do not flicker.

Candidates join tracks by nearest neighbour. A track is listed and dropped at two thresholds
(hysteresis). One track is the lead, which the tuner follows; it is chosen by a cumulative sum of
log odds (CUSUM). The constants were tuned on the recordings that docs/accuracy.md names.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from dspcore.detect.track import Candidate, NoteTrack

LEAST_PROBABILITY = 0.08  # A candidate with less, of sounding and leading together, is ignored.
SAME_CENTS = 55.0  # Two candidates this close are one note.
GLIDE_CENTS = 130.0  # A note moves at most this far in a step.
# The weight of each step in a track's running average, before it is listed and after.
UNLISTED_SMOOTHING, LISTED_SMOOTHING = 0.5, 0.3
LIST_ABOVE, UNLIST_BELOW = 0.65, 0.22  # thresholds on that average
MOST_NOTES = 6

# Thresholds on a track's probability of leading.
MISSED_BELOW = 0.1  # The lead counts as missed in a step that gives it less.
CERTAIN_ABOVE = 0.7  # A missed lead is held for long only if it has once had more.
CONTENDS_ABOVE = 0.3  # A note an octave from the lead is listed only if it has once had more.
# A rival takes over when its advantage over the lead, less the margin, adds up to the sum.
RIVAL_MARGIN, RIVAL_SUM = 0.3, 0.5
# A rival that has been listed for this many steps is no new note, so it needs this greater sum.
OLD_STEPS, OLD_RIVAL_SUM = 12, 5.0
# A lead has settled when its level has changed by less than this share in each of these steps.
SETTLED_CHANGE, SETTLED_STEPS = 0.1, 15

# The background's level is the least lately heard, and rises by 3 dB a second. Someone is taken to
# be playing while the sound is this many times as loud, or while the lead surely sounds.
BACKGROUND_RISE, PLAYING_RATIO = 1.007, 3.0
# A stream begins as if in this loud a room (-34 dBFS), so a loud note from the start is playing.
FIRST_BACKGROUND = 0.02


class LeadRule(NamedTuple):
    """When a note becomes the lead, and how long a lead that is missed is kept."""

    bias: float  # Evidence grows by a note's log odds less this.
    threshold: float  # The note becomes the lead when it has this much evidence.
    hold_steps: int


# While someone plays, a note is taken up sooner, and kept through a knock or a noise suppressor.
PLAYING, IDLE = LeadRule(-1.5, 3.2, 50), LeadRule(1.2, 7.0, 4)
_LEAST_DOUBT = 1e-4  # keeps log odds finite


def likely_candidates(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Return those that are worth a track, the likeliest first."""
    likely = [each for each in candidates if each.sounds + each.leads > LEAST_PROBABILITY]
    return sorted(likely, key=lambda each: -each.sounds - each.leads)


class NoteTracker:
    """`lead` is the tuner's note, and `notes` are all those to show."""

    def __init__(self) -> None:
        self.tracks: list[NoteTrack] = []
        self.notes: list[NoteTrack] = []
        self.lead: NoteTrack | None = None
        self._favourite: NoteTrack | None = None  # the track that `_evidence` is for
        self._evidence = self._rival_sum = 0.0
        self._missed = 0.0  # the share of the hold that has passed
        self._background = FIRST_BACKGROUND
        self._level = 0.0  # in the step before
        self._settled_steps = 0

    def update(self, candidates: Iterable[Candidate], level: float) -> None:
        """Take a step's `likely_candidates`, and the amplitude of its strongest bin."""
        self._assign(candidates)
        self._keep_octave(level)
        self._background = min(self._background * BACKGROUND_RISE, level)
        is_loud = PLAYING_RATIO * self._background < level < math.inf
        is_sounding = self.lead and self.lead.sounds > LIST_ABOVE
        self._choose_lead(PLAYING if is_loud or is_sounding else IDLE)

        lead = self.lead
        listed = [track for track in self.tracks if track.is_listed]
        if lead and not lead.is_listed:
            if lead.leads < MISSED_BELOW and len(listed) > 1:  # The chord has changed.
                self._set_lead(max(listed, key=lambda track: track.leads))
            elif lead.sounds < UNLIST_BELOW:  # A lead that is only held is shown alone.
                listed = []
        others = [track for track in listed if track is not self.lead]
        if self.lead and len(others) == 1 and _is_overtone(others[0], self.lead):
            others = []
        others.sort(key=lambda track: -track.mean_sounds)
        self.notes = [self.lead, *others][:MOST_NOTES] if self.lead else []

    def _assign(self, candidates: Iterable[Candidate]) -> None:
        """Give each candidate to the track at its pitch, else to one that glided, or a new one."""
        free = self.tracks
        continued: list[NoteTrack] = []
        new: list[NoteTrack] = []
        for candidate in candidates:
            if twin := _nearest(continued + new, candidate.cents, SAME_CENTS):
                twin.sounds = max(twin.sounds, candidate.sounds)
                twin.leads += candidate.leads
            elif track := _nearest(free, candidate.cents, SAME_CENTS):
                free.remove(track)
                track.assign(candidate)
                continued.append(track)
            else:
                new.append(NoteTrack(candidate))
        for track in new:
            if glided := _nearest(free, track.rough_cents, GLIDE_CENTS):
                free.remove(glided)
                glided.assign(Candidate(track.rough_cents, track.sounds, track.leads))
            continued.append(glided or track)
        for track in free:
            track.sounds = track.leads = 0.0
        fading = [t for t in free if t.mean_sounds > LEAST_PROBABILITY or t is self.lead]
        self.tracks = continued + fading
        for track in self.tracks:
            smoothing = LISTED_SMOOTHING if track.is_listed else UNLISTED_SMOOTHING
            track.mean_sounds += smoothing * (track.sounds - track.mean_sounds)
            track.listed_steps = track.listed_steps + 1 if track.is_listed else 0
            track.peak_leads = max(track.peak_leads, track.leads)
            track.is_listed = track.mean_sounds > (UNLIST_BELOW if track.is_listed else LIST_ABOVE)

    def _keep_octave(self, level: float) -> None:
        """A note whose odd partials fade away sounds like its octave, but nobody played that."""
        lead = self.lead
        unchanged = abs(level - self._level) < SETTLED_CHANGE * level
        self._level = level
        if not (lead and unchanged):
            self._settled_steps = 0
        elif self._settled_steps < SETTLED_STEPS:
            self._settled_steps = self._settled_steps + 1 if lead.leads > LIST_ABOVE else 0
        else:
            octave = _nearest(self.tracks, lead.rough_cents + 1200, SAME_CENTS)
            # If both surely sound, the octave is a new note over the old one.
            is_new = octave and (octave.is_listed or min(octave.sounds, lead.sounds) > LIST_ABOVE)
            if octave and octave.leads > MISSED_BELOW and not is_new:
                sounds = max(octave.sounds, lead.sounds)
                lead.assign(Candidate(octave.rough_cents - 1200, sounds, octave.leads + lead.leads))
                self.tracks.remove(octave)

    def _choose_lead(self, rule: LeadRule) -> None:
        best = max(self.tracks, key=lambda track: track.leads, default=None)
        if best is None:
            return
        if self.lead:
            self._review_lead(self.lead, best, rule)
        # A chord's notes share the probability of leading, and any of them will do.
        shared = sum(t.leads for t in self.tracks if t.is_listed) if best.is_listed else 0.0
        probability = min(max(best.leads, shared, _LEAST_DOUBT), 1 - _LEAST_DOUBT)
        log_odds = math.log(probability / (1 - probability))
        kept = self._evidence if best is self._favourite or best.is_listed else 0.0
        self._evidence = min(max(0.0, kept + log_odds - rule.bias), rule.threshold)
        self._favourite = best
        needed_sum = OLD_RIVAL_SUM if self._is_old_rival(best) else RIVAL_SUM
        if self._evidence == rule.threshold and (not self.lead or self._rival_sum > needed_sum):
            self._set_lead(best)

    def _is_old_rival(self, track: NoteTrack) -> bool:
        return bool(self.lead and self.lead.is_listed and track.listed_steps > OLD_STEPS)

    def _review_lead(self, lead: NoteTrack, best: NoteTrack, rule: LeadRule) -> None:
        """Add up the rival's advantage, and drop a lead that has been missed for too long."""
        if lead.leads > MISSED_BELOW or lead.is_listed:
            self._missed = 0.0
        else:
            self._missed += 1 / (rule if lead.peak_leads > CERTAIN_ABOVE else IDLE).hold_steps
        self._rival_sum = max(0.0, self._rival_sum + best.leads - lead.leads - RIVAL_MARGIN)
        if self._missed > 1:
            self.lead = None

    def _set_lead(self, track: NoteTrack) -> None:
        self.lead = track
        self._rival_sum = self._missed = 0.0


def _is_overtone(track: NoteTrack, lead: NoteTrack) -> bool:
    """Whether a note an octave from the lead is only part of it: it never came near leading."""
    is_octave = abs(abs(track.rough_cents - lead.rough_cents) - 1200) < SAME_CENTS
    return is_octave and track.peak_leads < CONTENDS_ABOVE


def _nearest(tracks: list[NoteTrack], cents: float, reach_cents: float) -> NoteTrack | None:
    nearest = None
    for track in tracks:
        if (apart_cents := abs(track.rough_cents - cents)) < reach_cents:
            nearest, reach_cents = track, apart_cents
    return nearest
