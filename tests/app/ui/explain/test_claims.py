"""On seeded chords, the main path teaches every idea, and no step says what its picture denies."""

from collections import Counter

import pytest

from app.session.talk.built_in import built_in_moment
from app.ui.explain.script import STEPS
from tests.app.ui.explain.chords import chord_keys, guitar_keys, seeded_chord
from tests.app.ui.explain.claims import CHECKS, MADE, MAIN_PATH, OWN, UNTAUGHT, verdicts


def test_every_step_but_the_live_ones_has_a_check():
    assert set(CHECKS) == {step.name for step in STEPS if not step.is_live}


def test_the_built_in_chord_shows_every_idea_itself():
    assert verdicts(built_in_moment()) == dict.fromkeys(CHECKS, OWN)


@pytest.mark.parametrize(("choose_keys", "count"), [(chord_keys, 210), (guitar_keys, 45)])
def test_every_idea_is_taught_and_nearly_always_on_the_chord_itself(choose_keys, count):
    counts = Counter()
    for seed in range(count):
        for name, verdict in verdicts(seeded_chord(seed, choose_keys)).items():
            if isinstance(verdict, AssertionError):
                raise AssertionError(f"the picture denies {name!r} on chord {seed}") from verdict
            counts[name, verdict] += 1
    assert not [name for name in MAIN_PATH if counts[name, UNTAUGHT]]
    # A third of the chords have weak fundamentals, and a note without a peak cannot merge.
    least_shares = dict.fromkeys(CHECKS, 0.95) | {"merged": 0.7, "parted": 0.7}
    rare = [name for name in CHECKS if counts[name, OWN] < least_shares[name] * count]
    assert not {name: (counts[name, OWN], counts[name, MADE]) for name in rare}
