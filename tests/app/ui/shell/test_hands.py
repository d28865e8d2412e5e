"""Typing, the keyboard alone, and what the window shows and remembers of its state."""

import itertools
from collections import Counter
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QToolButton,
    QWidget,
)

from tests.legible import written
from tests.signals import rich
from tests.user import name_of, plain

VIEW_KEYS = ("Ctrl+1", "Ctrl+2", "Ctrl+3")


def on_screen(widget):
    return QRect(widget.mapToGlobal(QPoint()), widget.size())


def test_a_field_keeps_its_keys_enter_applies_and_esc_cancels(user):
    user.press("G", "Ctrl+2")
    field = user.control("Reference pitch")
    user.click(field)
    user.type("432")
    user.press("T", "R", "PgDown", "PgUp", "Return", "Return")
    user.wait_for(lambda: user.saved.get("a4_hz") == 432)
    assert user.saved["view"] == "tuner"
    assert not (user.session.inputs.cue or user.session.takes.active)
    user.click(field)
    user.press("Up")
    user.type("41")
    user.press("Esc")
    assert (field.text(), user.session.preferences.settings.a4_hz) == ("432.0 Hz", 432)
    user.enter("Reference pitch", "415,3")
    user.enter("Hz of sinusoid 1", "123")
    assert (field.text(), user.session.inputs.preset.patch.sinusoids[0].hz) == ("415.3 Hz", 123)
    user.press("G")  # the window's again
    assert not user.session.inputs.generator


def test_a_number_out_of_range_is_refused_in_words(user):
    user.press("Ctrl+2")
    user.enter("Reference pitch", "500")
    user.read("380 to 480")
    assert user.control("Reference pitch").text() == "440.0 Hz"


def test_a_list_keeps_its_keys_and_changes_only_on_enter(user):
    user.press("Ctrl+2")
    instrument = user.control("Instrument")
    user.wait_for(lambda: user.press("Tab") or instrument.hasFocus())
    user.press("Down", "Down", "Esc")
    assert (instrument.currentText(), user.window.hasFocus()) == ("Chromatic", True)
    user.press("Tab", "Shift+Tab")
    user.type("man")  # M, A and N are also the window's
    user.press("Return")
    assert (instrument.currentText(), user.session.inputs.generator) == ("Mandolin", None)
    user.press("Ctrl+2", "G")
    assert user.session.inputs.generator


@pytest.mark.parametrize("view", VIEW_KEYS)
def test_tab_reaches_every_control_in_reading_order_with_a_ring_and_a_name(user, view):
    user.press("G", view)
    user.pause(0.2)
    window, visited = user.window, []
    user.press("Tab")
    while (control := QApplication.focusWidget()) not in visited:
        visited.append(control)
        assert name_of(control), f"a {type(control).__name__} has no accessible name"
        assert window.focus.ring.isVisible()
        assert on_screen(window.focus.ring).contains(on_screen(control))
        user.press("Tab")
    kinds = (QAbstractButton, QComboBox, QAbstractSpinBox, QAbstractSlider)
    controls = [w for w in window.findChildren(QWidget) if isinstance(w, kinds)]
    assert {w for w in controls if w.isVisible() and w.isEnabled()} <= set(visited)
    assert [name_of(control) for control in visited[:4]] == [
        "Analyzer",
        "Tuner",
        "Explain",
        "Source",
    ]
    for one, following in itertools.pairwise(visited):
        here, there = on_screen(one), on_screen(following)
        assert there.left() > here.right() or there.top() > here.bottom()


def test_space_presses_the_button_that_tab_reached_but_not_one_that_was_clicked(user):
    user.press("G", "Tab", "Tab", "Space")
    assert (user.session.preferences.settings.view, user.session.timeline.frozen) == (
        "tuner",
        False,
    )
    user.press("Esc")
    user.click("Analyzer")
    user.wait_for(lambda: user.session.timeline.shown)
    user.press("Space")
    assert user.session.timeline.frozen


def test_input_channel_a4_and_tolerance_are_in_the_menus(user, mic):
    mic.plug().play(np.column_stack([rich(220, 30), 0.1 * rich(330, 30)]))
    user.press("D")
    user.choose("Input", "Microphone")
    user.wait_for_note("A3")
    user.choose("Channel", "Channel 2")
    user.wait_for_note("E4")
    user.press("Alt+T")
    menu = user.wait_for(QApplication.activePopupWidget)
    titles = [plain(item.text()) for item in menu.actions() if item.text() and item.isEnabled()]
    user.press(*["Down"] * titles.index("Reference pitch A4…"))
    user.press("Return")
    assert "380 to 480 Hz" in user.answer("43").problem.text()
    user.answer("432 Hz")
    user.choose("Tolerance…")
    user.answer("1,5")
    user.wait_for(lambda: (user.saved["a4_hz"], user.saved["tolerance_cents"]) == (432, 1.5))


@pytest.mark.parametrize("view", VIEW_KEYS)
def test_what_is_not_standard_shows_in_every_view_and_picture(user, tmp_path, view):
    user.restart(transpose=2, a4_hz=415.0, temperament="pythagorean", language="german")
    expected = ["Instrument in B", "A4 = 415 Hz", "Pythagorean in C", "German names"]
    user.press("G", view)
    user.wait_for(lambda: user.session.timeline.shown and user.session.timeline.shown.time_s > 0.5)
    user.save("Export the snapshot as…", tmp_path / "a.svg")
    picture = " ".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    assert all(words in picture for words in expected)
    user.press("F11")
    for words in expected:
        user.click(f"Reset: {words}")
    assert user.window.view.non_default_chips.isHidden()
    standard = {"transpose": 0, "a4_hz": 440, "temperament": "equal", "language": "english"}
    user.wait_for(lambda: standard.items() <= user.saved.items())


def test_no_key_has_two_meanings_and_every_button_and_key_is_declared(user):
    window, registry = user.window, user.window.registry
    user.press("G")
    buttons = window.findChildren(QToolButton)
    assert {button.defaultAction() for button in buttons} - {None} <= set(registry.actions)
    for view in VIEW_KEYS:
        user.press(view, "?", "?")
        own = [section for section, owner in registry.sections if owner is window.view]
        uses = Counter(
            (key.toString(), section in own)
            for section, action in registry.in_reach()
            for key in action.keys
        )
        assert [key for (key, _), count in uses.items() if count > 1] == []
        hints = {action.hint for section in own for action in section.actions if action.key}
        assert hints | {"Record"} <= set(written(window.help))
        user.press("Esc")


def test_news_never_covers_the_view(user):
    user.press("S", "J")
    user.read("No sound has arrived")
    user.pause()
    assert not on_screen(user.window.toast).intersects(on_screen(user.window.view))


def test_the_pinned_reference_comes_back_until_it_is_unpinned(user):
    user.press("G")
    user.see_labels("C4", "E4", "G4")
    user.press("P")
    pinned = user.session.reference.curve
    user.restart()
    assert user.session.reference.curve.title == pinned.title
    assert (user.session.reference.curve.level_dbfs == pinned.level_dbfs).all()
    user.press("P")
    user.restart()
    assert user.session.reference.curve is None


def test_the_file_dialogs_arrows_show_in_the_dark(user):
    user.press("Ctrl+O")
    image = user.dialog().findChild(QToolButton, "toParentButton").grab().toImage()
    shades = [
        image.pixelColor(x, y).lightness()
        for x in range(image.width())
        for y in range(image.height())
    ]
    assert max(shades) > 200
    user.press("Esc")


def test_the_sheet_begins_with_a_dozen_keys_of_this_view_in_groups(user):
    user.press("Ctrl+2", "?")
    groups = user.window.help.groups()
    assert {"File", "View", "Tuner"} <= {group[0].words for group in groups}
    assert 8 <= sum(len(group) - 1 for group in groups) <= 14
    assert "Strum check" in written(user.window.help)
    assert "Diagnostics" not in written(user.window.help)
    user.press("Ctrl+1")
    assert "Strum check" not in written(user.window.help)
    user.press("?")
    assert {"Strum check", "Diagnostics"} <= set(written(user.window.help))
    user.press("?")
    assert user.window.help.isHidden()


def test_a_menu_holds_only_the_keys_that_work_as_macos_answers_them_all(user):
    registry = user.window.registry
    for view in VIEW_KEYS:
        user.press(view)
        in_menus = [(key, action) for action in registry.actions for key in action.shortcuts()]
        assert len(in_menus) > 20
        assert all(registry.meaning(key) is a for key, a in in_menus if a.isEnabled())
    moved = [a.title for a in registry.actions if a.menuRole() != a.MenuRole.NoRole]
    assert moved == ["Quit", "About Tonescope"]
