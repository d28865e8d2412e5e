"""Choose one pitch from the scores, and keep it until another has earned its place."""

from dspcore.arrays import FloatArray
from dspcore.detect.novelty import ATTACK
from dspcore.detect.salience import GRID_HZ, STEPS_PER_OCTAVE

START = 0.22  # the salience from which a pitch gathers evidence; noise alone stays below it
KEEP = 0.08  # a note that falls below this is missed; between the two, it only lingers
PROOF = 0.3  # the salience above the bar, summed over hops, that makes a rival the note
GLIDE_STEPS = 4  # how far along the grid a note may move in a hop: 67 cents
FOLLOW = 0.65  # it moves only while it scores this share of the best pitch...
FOLLOW_OWN = 0.4  # ...and this share of its own standing, so that noise cannot lead it away
HOLD_HOPS = 19  # a note outlives this many misses: with the short window, under 300 ms
# A settled note is beaten only by this margin. It exceeds what the comb gives a lone second,
# third or fourth partial over its fundamental, so a fundamental may die away.
MARGIN = 0.45
SETTLING = 0.04  # the margin grows by this share with each hop won, and falls with new sound
OVER_OCTAVE = 1.2  # a hop is won only this far above the octave, that is, by odd partials
PLAIN = 0.5  # an attack with a pitch this salient is a new note, and ends the margin
# A note's standing is its recent salience. A rival needs a share of it, so that a rattle in
# the tail of a clear note does not replace it.
STANDING_RISE = 0.2
STANDING_DECAY = 0.99
STANDING_SHARE = 0.35


class Tracker:
    """Follows the best-supported pitch, on the grid.

    `settled` runs from 0 to 1. The note is `faint` while it is held on too little to measure.
    """

    def __init__(self) -> None:
        self.settled = 0.0
        self.faint = False
        self._note: int | None = None
        self._standing = 0.0
        self._missed_hops = 0
        self._rival = 0
        self._proof = 0.0

    def update(self, scores: FloatArray, novelty: float) -> float | None:
        """Take one hop's evidence and return the note's rough frequency."""
        best = int(scores.argmax())
        top = float(scores[best])
        bar = START
        if self._note is not None:
            own = self._follow(self._note, scores, top)
            octave = float(scores[min(self._note + STEPS_PER_OCTAVE, len(scores) - 1)])
            won = own == top and own > OVER_OCTAVE * octave
            ceiling = 0.0 if novelty > ATTACK and top > PLAIN else 1 - novelty
            self.settled = min(self.settled + SETTLING * won, ceiling)
            bar = max(bar, own * (1 + MARGIN * self.settled), STANDING_SHARE * self._standing)
            if self._missed_hops > HOLD_HOPS:
                self._begin(None)
        if abs(best - self._rival) > GLIDE_STEPS:
            self._proof = 0.0
        self._rival = best
        self._proof = max(0.0, self._proof + top - bar)
        if self._proof > PROOF:
            self._begin(best)
        return None if self._note is None else float(GRID_HZ[self._note])

    def _follow(self, note: int, scores: FloatArray, top: float) -> float:
        """Move with the note, and return its score."""
        low = max(0, note - GLIDE_STEPS)
        nearby = low + int(scores[low : note + GLIDE_STEPS + 1].argmax())
        own = float(scores[nearby])
        risen = self._standing + STANDING_RISE * (own - self._standing)
        self._standing = max(risen, STANDING_DECAY * self._standing)
        self._missed_hops = 0 if own > START else self._missed_hops + (own < KEEP)
        self.faint = own < START
        if own > max(START, FOLLOW * top, FOLLOW_OWN * self._standing):
            self._note = nearby
        return own

    def _begin(self, note: int | None) -> None:
        self._note = note
        self.faint = False
        self.settled = self._standing = self._proof = 0.0
        self._missed_hops = 0
