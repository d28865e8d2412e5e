"""The room that each of the Analyzer's panels gets."""

import numpy as np

from tests.app.ui.analyzer.hands import open_to_its_end
from tests.signals import noise, rich

EARLIER_DEFAULT = [0.21, 0.56, 0.23]


def spectrum_px(user):
    user.pause()
    return user.view("analyzer").spectrum.axes.rect.height()


def test_the_spectrum_has_its_room_live_and_beside_everything_else(user):
    assert (user.window.width(), user.window.height()) == (1280, 720)
    user.press("G")
    user.wait_for(lambda: user.session.timeline.shown and spectrum_px(user) >= 280)
    view = open_to_its_end(user, rich(220, 1.2))
    user.press("I")
    user.wait_for(lambda: user.session.timeline.shown.span_s and not view.is_stale)
    user.press("P", "Ctrl+Right")
    user.wait_for(lambda: view.selection_bar.isVisible() and view.spectrum.data.markers)
    assert spectrum_px(user) >= 220


def test_only_heights_that_were_never_changed_take_the_new_default(user):
    default = user.session.preferences.settings.panel_heights
    user.restart(panel_heights=EARLIER_DEFAULT, file_panel_heights=[0.2, 0.4, 0.4])
    settings = user.session.preferences.settings
    assert settings.panel_heights == default != EARLIER_DEFAULT
    assert settings.file_panel_heights == [0.2, 0.4, 0.4]


def test_the_note_and_the_waveform_give_way_to_the_spectrum(user):
    before = spectrum_px(user)
    user.choose("Note")
    assert not user.view("analyzer").readout.isVisible()
    user.choose("Waveform")
    user.wait_for(lambda: spectrum_px(user) > before + 40)


def test_no_note_stays_through_noise(user):
    user.open(np.concatenate([rich(220, 1), noise(30, deviation=0.01)]), loop=False)
    readout, timeline = user.view("analyzer").readout, user.session.timeline
    user.wait_for(lambda: readout.tracker.reading or timeline.shown.time_s > 1)
    user.wait_for(lambda: timeline.shown.time_s > 3 and not user.view("analyzer").is_stale)
    assert readout.tracker.reading is None
