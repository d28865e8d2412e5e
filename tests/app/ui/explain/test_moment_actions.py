"""Capturing a moment, saving it, opening it again and printing its talk."""

from unicodedata import normalize

import numpy as np
import pytest
from pypdf import PdfReader

from app.ui.explain.sentences import SENTENCES, TITLE
from tests.app.formats.test_moments import VERSION_1
from tests.app.ui.explain.slides import on_screen, see, strum

MINOR, MAJOR = ("A3", "C4", "E4"), ("G3", "B3", "D4")


def play_out(user, mic, midis, names):
    mic.play(strum(midis), 48000)
    user.wait_for(lambda: names == tuple(n.name for n in _best_notes(user)))
    user.wait_for(lambda: not user.session.analysis.worker.analysis.latest.frame.notes)


def _best_notes(user):
    best = user.session.last_chord.best
    return best.frame.notes if best else ()


def test_a_chord_is_captured_after_it_has_died_and_kept_until_the_next_capture(user, mic):
    mic.plug()
    user.session.inputs.use_microphone()
    user.wait_for(lambda: user.session.timeline.shown)
    user.press("C")
    user.read("No note has been heard yet")
    play_out(user, mic, [57, 60, 64], MINOR)
    user.press("C")
    user.see_labels(*MINOR)
    assert user.session.timeline.frozen
    user.press("Ctrl+3", "8", "PgDown", "Space")
    play_out(user, mic, [55, 59, 62], MAJOR)
    assert set(MINOR) <= set(on_screen(user))
    user.press("C")
    see(user, *MAJOR)


def test_a_capture_pauses_a_file_and_space_plays_on(user):
    user.open(np.pad(strum([57, 60, 64], rate=8000), (0, 60 * 8000)), 8000, loop=False)
    user.see_labels(*MINOR)
    user.see_labels()
    user.press("C")
    user.see_labels(*MINOR)
    assert user.session.inputs.player.paused
    user.press("Space")
    user.see_labels()


def test_a_saved_moment_is_there_when_the_microphone_is_not(user):
    user.press("Ctrl+3", "Shift+V")
    user.read("holds no saved moment")
    user.open(strum([57, 60, 64]), loop=False)
    user.press("Ctrl+3", "8", "PgDown", "PgDown")
    see(user, *MINOR)
    user.wait_for(lambda: user.session.inputs.player.ended)
    user.see_the_pause()
    answer, samples = on_screen(user), user.view("explain").moments.current().samples
    user.press("V")
    user.read("Saved")
    user.press("G")
    see(user, "C4", "E4", "G4")
    user.press("V")
    user.session.notifications.finish_jobs()

    user.restart(view="analyzer")
    user.session.inputs.use_microphone()
    user.wait_for(lambda: user.banner)
    user.choose("Reopen the last saved moment")
    user.see_labels("C4", "E4", "G4")
    user.choose("Reopen the last saved moment")
    user.see_labels(*MINOR)
    assert not user.banner
    user.press("Ctrl+3", "8", "PgDown", "PgDown")
    assert on_screen(user) == answer
    np.testing.assert_allclose(user.view("explain").moments.current().samples, samples, atol=1e-7)


def test_a_moment_opens_by_a_drop_and_a_plain_wav_is_refused_as_one(user):
    user.press("Ctrl+3", "8", "PgDown")
    user.drop(VERSION_1)
    see(user, *MINOR)
    user.pick_file("Open a saved moment…", user.open(strum([55, 59, 62])))
    user.read("it is not a saved moment")


@pytest.mark.parametrize(
    ("title", "page_count"),
    [("Export the talk as a handout…", 4), ("Export a handout with the deeper steps…", 8)],
)
def test_the_handout_has_a_title_numbered_pages_and_sentences(user, tmp_path, title, page_count):
    user.drop(VERSION_1)
    user.pick_file(title, tmp_path / "talk")
    user.read("Saved")
    pages = PdfReader(tmp_path / "talk.pdf").pages
    texts = [" ".join(normalize("NFKC", page.extract_text()).split()) for page in pages]
    assert len(texts) == page_count
    assert all(f"Page {n} of {page_count}" in text for n, text in enumerate(texts, 1))
    assert texts[0].startswith(TITLE)
    assert "A minor" in texts[-1]
    assert SENTENCES["sum"] in " ".join(texts)
    assert (SENTENCES["alias"] in " ".join(texts)) == ("deeper" in title)
    assert sum(len(page.images) for page in pages) == 1  # the spectrogram; lines print sharp
