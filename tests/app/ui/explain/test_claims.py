"""No step says what its picture denies, on any of 210 seeded chords."""

from collections import Counter

from app.ui.explain.script import STEPS
from tests.app.ui.explain.chords import seeded_chord
from tests.app.ui.explain.claims import CHECKS, verdicts

CHORDS = 210
# A third of the chords have weak fundamentals, and a note without a peak can neither merge nor
# be pointed at. Every other claim must be made nearly always.
LEAST_SHARES = dict.fromkeys(CHECKS, 0.95) | {"merged": 0.7, "parted": 0.7, "notes": 0.75}


def test_every_step_but_the_live_ones_has_a_check():
    assert set(CHECKS) == {step.name for step in STEPS if not step.is_live}


def test_each_step_makes_its_claim_on_most_chords_and_is_denied_on_none():
    claimed = Counter()
    for seed in range(CHORDS):
        for name, verdict in verdicts(seeded_chord(seed)).items():
            if isinstance(verdict, AssertionError):
                raise AssertionError(f"the picture denies {name!r} on chord {seed}") from verdict
            claimed[name] += verdict
    assert not {name: n for name, n in claimed.items() if n < LEAST_SHARES[name] * CHORDS}
