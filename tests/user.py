"""Driving the real window as a person does."""

import itertools
from pathlib import Path

import soundfile
from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QFileDialog

from app.session.session import Session
from app.session.settings import settings_path
from app.ui.shell.window import MainWindow
from tests.rig import wait_for


class User:
    def __init__(self):
        self._files = itertools.count()
        self.arrive()

    def arrive(self):
        self.session = Session(settings_path())
        self.window = MainWindow(self.session)
        self.window.resize(1280, 720)
        self.window.show()
        self.window.activateWindow()
        self.wait_for(self.window.isActiveWindow)

    def leave(self):
        self.window.close()
        assert self.session.close()
        self.window.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def pause(self, seconds=0.03):
        loop = QEventLoop()
        QTimer.singleShot(round(1000 * seconds), loop.quit)
        loop.exec()

    def wait_for(self, condition):
        return wait_for(condition, self.pause)

    def press(self, *keys):
        for key in keys:
            self.window.activateWindow()
            self.wait_for(self.window.isActiveWindow)
            QTest.keySequence(self.window, QKeySequence(key))

    def choose(self, action):
        self.window.actions_by_name[action].trigger()

    def change(self, **settings):
        self.session.preferences.change(**settings)

    def click(self, widget, point):
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point)

    def dialog(self):
        return self.wait_for(
            lambda: next((d for d in self.window.findChildren(QDialog) if d.isVisible()), None)
        )

    def pick_file(self, action, path):
        self.choose(action)
        dialog = self.dialog()
        assert isinstance(dialog, QFileDialog)
        dialog.fileSelected.emit(str(path))
        dialog.close()

    def open(self, samples, rate=48000, *, loop=True):
        path = Path.home() / f"sound-{next(self._files)}.wav"
        soundfile.write(path, samples, rate, "FLOAT")
        self.session.open_file(str(path))
        self.session.inputs.player.looping = loop
        return path

    def hear(self, note):
        self.wait_for(lambda: self.session.shown and self.session.shown.frame.note == note)

    def see_labels(self, *labels):
        self.wait_for(lambda: self.labels == list(labels))

    def read(self, words):
        """Wait for a toast with these words, and return all that it says."""
        toast = self.window.toast
        return self.wait_for(lambda: toast.isVisible() and words in toast.text() and toast.text())

    @property
    def labels(self):
        return [label.text for label in self.window.analyzer.spectrum.labels]

    @property
    def banner(self):
        return self.window.banner.message.text() if self.window.banner.isVisible() else ""
