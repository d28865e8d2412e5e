"""One recorded note is played over another that still rings, and must take over the reading.

The second note comes 0.6 to 0.75 s after the first, on the same instrument, 0.6 to 1.2 times as
loud. There are so many pairs that the detector is called in this process.
"""

import numpy as np

from tests.dspcore.detect.sounds import read
from tests.scorecard.frames.hindsight import RIGHT_CENTS
from tests.scorecard.frames.judges import SETTLE_S
from tests.scorecard.recordings import notes_by_instrument
from tests.scorecard.results import within
from tests.scorecard.signals import midi_to_hz

RINGING_INSTRUMENTS = ("bass", "guitar", "home-guitar", "piano", "ukulele")
# The leaps in semitones, and the least figure: a little under that in docs/accuracy.md.
LEAPS = {
    "the same note": ((0,), 98.5),
    "a fourth or fifth": ((-5, 5, 7), 96.5),
    "an octave down": ((-12,), 99),
    "an octave up": ((12,), 92),
    "a twelfth or two octaves up": ((19, 24), 93),
}
LENGTH_S = 1.4


def levelled(note, rate_hz):
    return 0.03 * note[: round(LENGTH_S * rate_hz)] / note[: rate_hz // 2].std()


def percent_right(rng, rate_hz, old, new, new_midi):
    old, new = levelled(old, rate_hz), levelled(new, rate_hz)
    onset = round(rng.uniform(0.6, 0.75) * rate_hz)
    sound = old + 3e-5 * rng.standard_normal(len(old))
    sound[onset:] += rng.uniform(0.6, 1.2) * new[:-onset]
    readings = read(sound, rate_hz).during(onset / rate_hz + SETTLE_S)
    return 100 * np.mean(abs(readings.cents_from(midi_to_hz(new_midi))) <= RIGHT_CENTS)


def takeover(options):
    rng = options.random()
    recorded = notes_by_instrument(options.recordings / "recordings", LENGTH_S)
    for name, (leaps, least) in LEAPS.items():
        scores = [
            percent_right(rng, rate_hz, notes[midi], notes[midi + leap], midi + leap)
            for (_, instrument, rate_hz), notes in recorded.items()
            if instrument in RINGING_INSTRUMENTS
            for midi in notes
            for leap in leaps
            if midi + leap in notes
        ]
        yield within(f"{name}, in {len(scores)} pairs: time right, %", np.mean(scores), least)
