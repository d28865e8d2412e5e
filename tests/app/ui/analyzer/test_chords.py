"""The chord lane and the piano roll, on a file and on live sound."""

import json
from pathlib import Path

import mido
from PySide6.QtGui import QGuiApplication
from pytest import approx

from app.cli import main
from tests.app.ui.analyzer.hands import at, click, hover, right_click
from tests.progressions import GUITAR, RATE, progression
from tests.signals import sine


def open_charted(user, sound):
    path = user.open(sound, RATE, loop=False)
    user.press("Space")
    chart = user.session.chart
    user.wait_for(lambda: chart.charted_s and chart.progress is None)
    view = user.view("analyzer")
    user.wait_for(lambda: user.session.timeline.shown and not view.is_stale)
    return path, view.time_panel


def test_a_files_chords_are_spelled_selected_and_copied(user):
    _, panel = open_charted(user, progression("F A# C F"))
    lane, timeline = panel.chord_lane, user.session.timeline
    user.wait_for(lambda: lane.chords.names == ["F", "B♭", "C", "F"])
    assert lane.axes.x(2.0) == approx(panel.spectrogram.axes.x(2.0))
    hover(user, at(lane, 2.0))
    user.wait_for(lambda: lane.toolTip().startswith("B♭: B♭2 at −2"))
    click(user, at(lane, 2.0))
    assert timeline.selection.span_s == approx((1.5, 2.5), abs=0.06)
    user.wait_for(lambda: timeline.shown.span_s)
    assert timeline.shown.frame.chord == "A#"
    assert {note.midi for note in timeline.shown.frame.notes} <= set(GUITAR["A#"])
    user.wait_for(lambda: "B♭2" in " ".join(user.labels))
    user.press("Ctrl+.")
    assert timeline.selection.chord.chord == "C"
    user.press("Ctrl+,", "Ctrl+,", "Ctrl+,")
    user.read("No earlier chord")
    right_click(user, at(lane, 2.0), "Copy the chords")
    assert QGuiApplication.clipboard().text() == "F B♭ C F"


def test_the_window_exports_what_the_command_gives(user, capfd):
    path, _ = open_charted(user, progression("C G"))
    for name in ("chart.json", "chart.mid"):
        user.save("Export the chords as…", Path.home() / name)
    main(["chords", str(path), "--format", "json", "-o", str(Path.home() / "own.mid")])
    printed = json.loads(capfd.readouterr().out)
    assert json.loads((Path.home() / "chart.json").read_text())["chords"] == printed["chords"]
    exported, own = (mido.MidiFile(Path.home() / name) for name in ("chart.mid", "own.mid"))
    assert exported.tracks == own.tracks


def test_the_piano_roll_names_the_notes_on_request(user):
    user.choose("Whole view for", "Spectrogram")
    _, panel = open_charted(user, progression("F"))
    assert not panel.piano_roll.isVisible()
    user.choose("Notes on the spectrogram")
    user.wait_for(lambda: {"F2", "C3", "A3"} <= set(panel.piano_roll.names))


def test_a_sound_without_chords_has_none_to_copy(user):
    open_charted(user, sine(440, 1, RATE))
    user.choose("Copy the chords")
    user.read("No chords were found")


def test_live_chords_are_pending_at_first_and_a_click_freezes_on_one(user, mic):
    lane, chart = user.view("analyzer").time_panel.chord_lane, user.session.chart
    mic.plug()
    user.session.inputs.use_microphone()
    user.wait_for(lambda: user.session.timeline.shown)
    mic.play(progression("C G Am", rate=48000))
    user.wait_for(lambda: [event.chord for event in chart.chords.pending][:1] == ["C"])
    user.wait_for(lambda: len(chart.chords.settled) == 3)
    user.wait_for(lambda: lane.chords.names == ["C", "G", "Am"])
    timeline, chord = user.session.timeline, chart.chords.settled[1]
    user.pause()
    # The lane moves on under the pointer, so a late click has the rest of the chord to land on.
    click(user, at(lane, chord.start_s + 0.1 - timeline.origin_s))
    user.wait_for(lambda: timeline.shown.span_s)
    assert (timeline.frozen, timeline.shown.frame.chord) == (True, "G")

    user.press("O")  # the microphone then hears the loop, which is no new music
    user.wait_for(lambda: timeline.is_looping)
    mic.play(progression("G", rate=48000))
    heard_s = chart.charted_s + 4
    user.wait_for(lambda: chart.charted_s > heard_s)
    assert [event.chord for event in chart.chords.all] == ["C", "G", "Am"]
