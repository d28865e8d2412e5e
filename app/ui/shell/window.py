"""The main window: it lays the parts out, and keeps them in step with the models."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QKeyEvent,
    QMoveEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow

from app import __version__
from app.errors import complain
from app.session.diagnostics import Diagnostics
from app.session.events import connect, observe
from app.session.input_status import InputStatus
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.settings.values import PICTURE_SIDE_RANGE, THEMES
from app.session.sound.inputs import Inputs
from app.session.sound.stimulus import Stimulus
from app.session.sound.takes import Takes
from app.session.timeline.timeline import Timeline
from app.text_format import printable
from app.ui.actions.action import Action, Choice, Section, switch
from app.ui.actions.layouts import as_on_us_keyboard
from app.ui.actions.menus import fill_menu_bar
from app.ui.actions.registry import Registry
from app.ui.paint.appearance import Appearance
from app.ui.paint.theme import style_application
from app.ui.shell.frame_timer import FrameTimer
from app.ui.shell.generator import GeneratorPanel, generator_actions
from app.ui.shell.help import KeyHelp
from app.ui.shell.messages import Banner
from app.ui.shell.placement import Placement
from app.ui.shell.recent import RecentFiles
from app.ui.shell.recording import folder_section, open_take_action, recording_section
from app.ui.shell.snapshots import snapshot_section
from app.ui.shell.sources import Sources
from app.ui.shell.status import DiagnosticsLine, StatusBar
from app.ui.shell.stimulus import StimulusControls
from app.ui.shell.toolbar import ToolBar
from app.ui.shell.view_stack import ViewStack
from app.ui.timeline.transport_bar import TransportBar
from app.ui.view import View
from app.ui.widgets.controls import GAP_PX, column, layout_of, row
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.focus import Focus

_POWER_SAVINGS = (("off", "Off"), ("on", "On"), ("auto", "Automatic: on a battery"))
_SAVE_AFTER_MS = 500
_FIRST_FRAME_MS = 100  # after showing, until a paused file counts as drawn


class MainWindow(QMainWindow):
    drew = Signal()  # the first frame, or the reason that there is none

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        appearance: Appearance,
        timeline: Timeline,
        *,
        views: Sequence[View],
        inputs: Inputs,
        status: InputStatus,
        takes: Takes,
        stimulus: Stimulus,
        diagnostics: Diagnostics,
    ) -> None:
        super().__init__()
        self._preferences = preferences
        self._notifications = notifications
        self._appearance = appearance
        self._timeline = timeline
        self._inputs = inputs
        self._status = status
        self._takes = takes
        self._has_drawn = False
        self.registry = Registry(self, notifications.attempt, lambda: self.view)
        self.placement = Placement(self, preferences)
        self.placement.left_screen.connect(lambda: self.set_presenting(False))
        self.generator_panel: GeneratorPanel | None = None  # built when first wanted
        dialogs = Dialogs(self, notifications)
        self.recent = RecentFiles(preferences, inputs, takes)
        sources = Sources(preferences, notifications, inputs, takes, dialogs, self.recent)
        self.view_stack = ViewStack(preferences, inputs, views)
        self.transport = TransportBar(self, preferences, notifications, appearance, timeline)
        self.help = KeyHelp(self, self.registry, appearance, self.view_stack.view_changed)
        self._open_take = open_take_action(preferences, inputs, takes)
        self.stimulus = StimulusControls(self, preferences, stimulus)
        self._register_actions(sources, dialogs)
        self.toolbar = ToolBar(sources, inputs, self.view_stack.tabs, self.registry.actions)
        self.banner = Banner(sources.demo)
        self.status = StatusBar(
            appearance, inputs, status, timeline, takes, self._open_take, self.transport
        )
        self.toast = self.status.toast
        self.diagnostics = DiagnosticsLine(self, preferences, appearance, diagnostics)
        self._middle = row((self.view_stack, 1))
        below = (self.diagnostics, self.status)
        page = column(self.toolbar, self.banner, self.stimulus, (self._middle, 1), *below)
        layout_of(page).setContentsMargins(GAP_PX, GAP_PX // 2, GAP_PX, GAP_PX // 2)
        self.setCentralWidget(page)
        self.help.raise_()
        self.focus = Focus(self, notifications)
        self.setAcceptDrops(True)
        self.setMinimumSize(*[PICTURE_SIDE_RANGE[0]] * 2)  # the layout never overrules a size
        self.frame_timer = FrameTimer(self, inputs, timeline, diagnostics, lambda: self.view)
        self.frame_timer.poll_due.connect(self.transport.refresh)
        self.frame_timer.began.connect(self._emit_drew)
        self.frame_timer.began.connect(notifications.sound_began.emit)
        self._save_timer = QTimer(self, interval=_SAVE_AFTER_MS, singleShot=True)
        self._save_timer.timeout.connect(preferences.save)
        self._first_frame_timer = QTimer(self, interval=_FIRST_FRAME_MS, singleShot=True)
        self._first_frame_timer.timeout.connect(self._emit_drew_if_idle)
        self._connect_models()

    @property
    def view(self) -> View:
        return self.view_stack.view

    @property
    def presenting(self) -> bool:
        return self._appearance.presenting

    def set_presenting(self, presenting: bool) -> None:
        if presenting == self.presenting:
            return
        self.setFocus()
        self.registry.set_presenting(presenting)
        self._appearance.presenting = presenting
        for bar in (self.menuBar(), self.toolbar):
            bar.setVisible(not presenting)
        if presenting:
            for dialog in self.findChildren(QDialog):
                dialog.close()
            self.placement.fill_screen()
        else:
            self.placement.leave_screen()

    def focusNextPrevChild(self, forwards: bool) -> bool:
        if not self.presenting:  # a clicker's stray Tab must not take the keys from the talk
            self.focus.move(forwards=forwards)
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Only a key that no shortcut and no control has taken comes this far."""
        if stand_in := as_on_us_keyboard(event):
            QApplication.sendEvent(self, stand_in)
        else:
            super().keyPressEvent(event)

    def moveEvent(self, _event: QMoveEvent) -> None:
        self.placement.check_soon()

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self.placement.check_soon()
        self._appearance.set_window_size(self.width(), self.height())
        self.help.setGeometry(self.rect())

    def showEvent(self, _event: QShowEvent) -> None:
        self._first_frame_timer.start()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.WindowStateChange:
            self.placement.check_soon()
            self._emit_drew_if_idle()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """A file is what a view takes its name to mean, and otherwise sound."""
        if files := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            suffix, views = (
                Path(files[0]).suffix.lower(),
                (self.view, *self.view_stack.views.values()),
            )
            openers = (view.openers[suffix] for view in views if suffix in view.openers)
            opener = next(openers, self._inputs.open_file)
            self._notifications.attempt(partial(opener, files[0]))

    def closeEvent(self, _event: QCloseEvent) -> None:
        self.placement.check()
        self.focus.stop()
        # Messages from now on, as about the last take, are left for the terminal.
        self._notifications.posted.disconnect(self._show_notifications)
        for timer in self.findChildren(QTimer):
            timer.stop()

    def _register_actions(self, sources: Sources, dialogs: Dialogs) -> None:
        """Gather the actions, in the order of the menus."""
        preferences, notifications, registry = self._preferences, self._notifications, self.registry
        generator, self._aloud = generator_actions(self._inputs, notifications)
        registry.add(
            [
                Section("File", sources.open, self.recent.pick, self._open_take),
                recording_section(preferences, self._takes),
                snapshot_section(preferences, notifications, dialogs, lambda: self.view.picture()),
                *(sources.section, *self.transport.sections, generator, self.stimulus.section),
                self.view_stack.section,
            ]
        )
        for view in self.view_stack.views.values():
            registry.add(view.sections, view)
        about = Action("About Tonescope", lambda: notifications.notify(f"Tonescope {__version__}"))
        about.setMenuRole(Action.MenuRole.AboutRole)
        close = Action("Quit", self.close, "Ctrl+Q Ctrl+W")
        close.setMenuRole(Action.MenuRole.QuitRole)
        registry.add(
            [
                self._appearance_section(),
                folder_section(preferences, dialogs),
                Section("File", close),
                Section("View", self.help.action, about),
                Section("", Action("Close this; leave the presentation", self._escape, "Esc")),
            ]
        )
        sections = [section for section, _ in registry.sections]
        fill_menu_bar(self.menuBar(), sections, preferences, notifications.attempt)

    def _appearance_section(self) -> Section:
        preferences = self._preferences
        return Section(
            "View",
            switch(preferences, "show_diagnostics", "Diagnostics", "F12", mac_keys="Ctrl+Alt+I"),
            Choice("save_power", "Save power", _POWER_SAVINGS),
            Choice("theme", "Theme", [(name, name.title()) for name in THEMES]),
            Action(
                "Swap dark and light",
                lambda: preferences.change(theme=THEMES[preferences.settings.theme == THEMES[0]]),
                "Ctrl+T",
            ),
            Action(
                "Presentation mode",
                lambda: self.set_presenting(not self.presenting),
                "F11",
                mac_keys="Ctrl+Meta+F",  # F11 shows the desktop there
                checked=lambda: self.presenting,
                updated_by=[self._appearance.presenting_changed],
                essential=True,
            ),
        )

    def _connect_models(self) -> None:
        appearance, inputs, status = self._appearance, self._inputs, self._status
        observe(self._on_theme_changed, appearance.theme_changed)
        observe(self._on_view_changed, self.view_stack.view_changed)
        observe(self._update_title, inputs.title_changed)
        observe(self._place_generator_panel, inputs.source_changed, appearance.presenting_changed)
        observe(
            self._update_banner,
            status.problem_changed,
            appearance.style_changed,
            appearance.presenting_changed,
            self._takes.active_changed,
            self.view_stack.view_changed,
            self._timeline.frozen_changed,
        )
        observe(self._show_notifications, self._notifications.posted)
        self._notifications.withdrawn.connect(self.toast.remove_withdrawn)
        connect(self._emit_drew_if_idle, status.problem_changed, self._timeline.frozen_changed)
        observe(self._save_soon, self._preferences.edited)

    def _on_theme_changed(self) -> None:
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        style_application(application, self._appearance.theme)
        self.focus.ring.colour = self._appearance.theme.text

    def _on_view_changed(self) -> None:
        self.registry.show_keys()
        self.toolbar.show_only({action for _, action in self.registry.in_reach()})
        self.status.set_under_slide(self.view.is_slide)

    def _update_title(self) -> None:
        self.setWindowTitle(f"{printable(self._inputs.title)} – Tonescope")

    def _place_generator_panel(self) -> None:
        has_generator = self._inputs.generator is not None
        if has_generator and not self.generator_panel:
            self.generator_panel = GeneratorPanel(self._inputs, self._aloud)
            layout_of(self._middle).addWidget(self.generator_panel)
        if self.generator_panel:
            self.generator_panel.setVisible(has_generator and not self.presenting)

    def _is_banner_wanted(self) -> bool:
        """A room hears only of a lost input, and only if the picture or a recording needs it."""
        is_deaf, is_slide = self._status.is_deaf, self.view.is_slide
        if not self.presenting:
            return is_deaf or not is_slide
        return is_deaf and (self._takes.active or not (is_slide or self._timeline.frozen))

    def _update_banner(self) -> None:
        problem = self._status.problem if self._is_banner_wanted() else None
        self.banner.show_problem(problem, self._appearance.style.scale, presenting=self.presenting)
        self.toast.leave_out(problem)

    def _show_notifications(self) -> None:
        for notification in self._notifications.take():
            self.toast.show_notification(notification)
            if notification.is_problem:
                complain(notification.text)

    def _save_soon(self) -> None:
        if not self._save_timer.isActive():
            self._save_timer.start()

    def _escape(self) -> None:
        if self.stimulus.stop():  # a loud sound comes before all else
            return
        if self.help.isHidden() and not self.view.cancel():
            self.toast.hide()
            self.set_presenting(False)
        self.help.hide()

    def _emit_drew(self) -> None:
        if not self._has_drawn and self.isVisible():
            self._has_drawn = True
            self.drew.emit()

    def _emit_drew_if_idle(self) -> None:
        """In these states no frame may ever be painted."""
        if self._status.problem or self._timeline.frozen or self.isMinimized():
            self._emit_drew()
