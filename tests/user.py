"""Driving the real window as a person does.

Keys and clicks enter where the window system's do, so shortcuts, focus and popups all have their
say. Nothing here sets a value or emits a signal.
"""

import itertools
import json
from pathlib import Path

import soundfile
from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, QMimeData, QPoint, Qt, QTimer, QUrl
from PySide6.QtGui import QActionGroup, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QMenu, QWidget

from app.session.session import Session
from app.session.settings.values import settings_path
from app.ui.launch import build_window
from tests.rig import wait_for

_LEFT, _PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
_DIRECT = Qt.FindChildOption.FindDirectChildrenOnly


def plain(text):
    """Return a menu's or button's text as it is shown."""
    return text.replace("&&", "\0").replace("&", "").replace("\0", "&")


def menu_of(action):
    """PySide6 6.8 deletes a menu some time after `action.menu()` has returned it."""
    menus = (w for w in QApplication.topLevelWidgets() if isinstance(w, QMenu))
    return next((menu for menu in menus if menu.menuAction() is action), None)


def ways_to(title, holder):
    """Yield the titles of the menus that lead to each item of this title."""
    for action in holder.actions():
        if plain(action.text()) == title and isinstance(holder, QMenu):
            yield ()
        elif (menu := menu_of(action)) and not menu.findChild(QActionGroup, options=_DIRECT):
            yield from ((plain(action.text()), *way) for way in ways_to(title, menu))


def name_of(widget):
    is_button = isinstance(widget, QAbstractButton)
    return widget.accessibleName() or (plain(widget.text()) if is_button else "")


class User:
    def __init__(self):
        self._files = itertools.count()
        self.arrive()

    def arrive(self):
        self.session = Session(settings_path())
        self.window = build_window(self.session)
        self.window.placement.restore(None)
        self.window.placement.show()
        self._front()

    def leave(self):
        self.window.close()
        # On a busy host a thread outlasts this; `no_leaked_thread` waits for it.
        self.session.close()
        self.window.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def restart(self, **settings):
        """Quit and come back, perhaps with these keys put into the settings file meanwhile."""
        self.leave()
        settings_path().parent.mkdir(parents=True, exist_ok=True)
        settings_path().write_text(json.dumps(self.saved | settings))
        self.arrive()

    def pause(self, seconds=0.03):
        loop = QEventLoop()
        QTimer.singleShot(round(1000 * seconds), loop.quit)
        loop.exec()

    def wait_for(self, condition):
        return wait_for(condition, self.pause)

    # Hands

    def press(self, *keys):
        """Keys as Qt writes them: "S", "Ctrl+2", "Return", "Shift+Tab"."""
        for key in keys:
            chord = QKeySequence(key.replace("Shift+Tab", "Shift+Backtab"))[0]
            QTest.keyClick(self._front(), chord.key(), chord.keyboardModifiers())

    def type(self, text):
        for letter in text:
            QTest.keyClick(self._front(), letter)

    def click(self, widget, point=None):
        """Click a widget, or the control of this name, in the middle or at `point`."""
        widget = self.control(widget) if isinstance(widget, str) else widget
        self._front()
        top, seen = widget.window(), None
        while seen != (seen := (widget.mapTo(top, widget.rect().center()), widget.size())):
            self.pause(0)  # a layout that has just changed settles a level at a time
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        where = widget.mapTo(top, widget.rect().center() if point is None else point)
        QTest.mouseMove(top.windowHandle(), where)
        QTest.mouseClick(top.windowHandle(), _LEFT, _PLAIN, where)
        self.pause(0)

    def choose(self, *titles):
        """Click through the menus to an item: ("Demo") or ("Theme", "Light")."""
        holder = self.window.menuBar()
        (way,) = ways_to(titles[0], holder)
        for title in (*way, *titles):
            (action,) = (item for item in holder.actions() if plain(item.text()) == title)
            self.wait_for(action.isEnabled)
            submenu = menu_of(action)
            self.click(holder, holder.actionGeometry(action).center())
            if holder := submenu:
                self.wait_for(holder.isVisible)
                self.wait_for(holder.windowHandle().isExposed)

    def pick(self, combo, title):
        """Open a list, or the list of this name, and go to an item with the keys."""
        combo = self.control(combo) if isinstance(combo, str) else combo
        self.click(combo)
        self.wait_for(lambda: combo.view().isVisible() and combo.findText(title) >= 0)
        self.press("Home", *["Down"] * combo.findText(title), "Return")

    def adjust(self, name, title=None):
        """Open the Analyzer's settings, pick from a list or click a check box, and close them."""
        self.click("Settings")
        panel, more = self.view("analyzer").settings_panel, self.control("More")
        if not more.isChecked():
            panel.ensureWidgetVisible(more)
            self.click(more)
        control = self.control(name)
        panel.ensureWidgetVisible(control)
        if title:
            self.pick(control, title)
        else:
            self.click(control, QPoint(8, control.height() // 2))
        self.click("Settings")
        self.wait_for(lambda: not control.isVisible())
        self.pause(0)

    def enter(self, field, text):
        """Click a field, or the field of this name, type over it and press Enter."""
        self.click(field)
        self.press("Ctrl+A")
        self.type(text)
        self.press("Return")

    def answer(self, *texts):
        """Type over the fields of the open dialog in turn, press Enter, and return the dialog."""
        dialog = self.dialog()
        for index, text in enumerate(texts):
            self.press(*["Tab"] * bool(index), "Ctrl+A", "Backspace")
            self.type(str(text))
        self.press("Return")
        return dialog

    def pick_file(self, title, path):
        """Choose the menu item of this title, and type a path into its file dialog."""
        self.choose(title)
        self.answer(path)
        self.wait_for(lambda: not QApplication.activeModalWidget())

    def save(self, title, path):
        """Save to `path`, and wait for the news of it, which would replace any news after it."""
        self.pick_file(title, path)
        self.session.notifications.finish_jobs()  # the toast may still be of an earlier save
        self.read(str(path))

    def drop(self, path):
        data, centre = QMimeData(), self.window.rect().center()
        data.setUrls([QUrl.fromLocalFile(path)])
        for kind, point in ((QDragEnterEvent, centre), (QDropEvent, centre.toPointF())):
            event = kind(point, Qt.DropAction.CopyAction, data, _LEFT, _PLAIN)
            QCoreApplication.sendEvent(self.window.windowHandle(), event)

    def open(self, samples, rate=48000, *, loop=True):
        """Save these samples, drop the file on the window, and return its path."""
        path = Path.home() / f"sound-{next(self._files)}.wav"
        soundfile.write(path, samples, rate, "FLOAT")
        self._front()
        self.drop(path)
        self.press(*["O"] * loop)
        return path

    # Eyes

    def control(self, name):
        """Wait for the visible control with this accessible name or button text."""
        return self.wait_for(
            lambda: next(
                (
                    w
                    for w in self.window.findChildren(QWidget)
                    if w.isVisible() and name_of(w) == name
                ),
                None,
            )
        )

    def dialog(self):
        return self.wait_for(
            lambda: next((d for d in self.window.findChildren(QDialog) if d.isVisible()), None)
        )

    def view(self, name):
        return self.window.view_stack.views[name]

    def wait_for_note(self, note):
        self.wait_for(
            lambda: self.session.timeline.shown and self.session.timeline.shown.frame.note == note
        )

    def see_the_pause(self):
        """A paused file's picture moves on until the analysis has caught up with it."""
        player = self.session.inputs.player
        hop = round(player.rate_hz / 100)

        def caught_up():
            written = player.ring.written
            self.pause(0.1)  # for a block that was on its way
            return self.session.timeline.shown.position + hop > player.ring.written == written

        assert player.paused
        self.wait_for(caught_up)

    def see_labels(self, *labels):
        self.wait_for(lambda: self.labels == list(labels))

    def read(self, words):
        """Wait for a toast with these words, and return all that it says."""
        toast = self.window.toast
        try:
            self.wait_for(lambda: toast.isVisible() and words in toast.text())
        except AssertionError as error:
            error.add_note(f"The last toast said: {toast.text()}")
            raise
        return toast.text()

    @property
    def labels(self):
        return [label.text for label in self.view("analyzer").spectrum.labels if label.text]

    @property
    def banner(self):
        return self.window.banner.message.text() if self.window.banner.isVisible() else ""

    @property
    def saved(self):
        """The settings file as it is now."""
        return json.loads(settings_path().read_text()) if settings_path().exists() else {}

    def _front(self):
        """Return the window that has the keys. With no window manager, it must be given them."""
        top = QApplication.activeModalWidget() or self.window
        if not QApplication.activePopupWidget():  # to which Qt passes them on
            self.wait_for(lambda: QApplication.activeWindow() is top or top.activateWindow())
        return top.windowHandle()
