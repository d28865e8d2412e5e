import numpy as np
import pytest

from app.formats.intonation import plain_verdict
from dspcore import Intonation
from tests.tunes import played

IN_F = np.array([65, 67, 69, 70, 72, 69, 65, 70, 74, 72, 70, 69, 67, 64, 67, 65])
B_FLAT = IN_F == 70


@pytest.mark.parametrize(
    ("midis", "words"),
    [
        ([69.15], "Your A4 was 15 cents sharp."),
        (IN_F + 0.02, "100% of your notes were in tune."),
        (IN_F + 0.4 * (IN_F == 74) - 0.2 * (IN_F == 72), "81% of your notes were in tune."),
        (
            IN_F - 0.2 * B_FLAT,
            "81% of your notes were in tune. Your Bb4 was about 20 cents flat each time.",
        ),
        (
            IN_F + 0.18,
            "0% of your notes were in tune. You were 18 cents sharp overall. "
            "Against your own pitch, 100% were in tune.",
        ),
        (
            IN_F + np.linspace(0, -0.4, len(IN_F)) - 0.32 * B_FLAT,
            "19% of your notes were in tune. You were 26 cents flat overall, and sank 40 cents "
            "from start to end. Against your own pitch, 81% were in tune. Your Bb4 was about "
            "51 cents flat each time.",
        ),
        (
            IN_F + 0.2 * ~B_FLAT,
            "19% of your notes were in tune. You were 16 cents sharp overall. Against your own "
            "pitch, 81% were in tune. Your Bb4 was about 16 cents flat of your own pitch "
            "each time.",
        ),
    ],
)
def test_it_says_what_a_teacher_would(midis, words):
    assert plain_verdict(Intonation(played(*midis))) == words
