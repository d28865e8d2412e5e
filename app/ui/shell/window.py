"""The main window: it lays the parts out, and keeps them in step with the session."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow

from app import __version__
from app.errors import complain
from app.session.session import Session
from app.session.settings import PICTURE_SIDE_RANGE, THEMES
from app.text_format import printable
from app.ui.actions.action import Action, Choice, Section, switch
from app.ui.actions.menus import fill_menu_bar
from app.ui.actions.registry import Registry
from app.ui.paint.theme import Style, Theme, load_theme, style_application
from app.ui.shell.generator import GeneratorPanel, generator_actions
from app.ui.shell.help import KeyHelp
from app.ui.shell.messages import Banner
from app.ui.shell.pacer import Pacer
from app.ui.shell.placement import Placement
from app.ui.shell.recent import RecentFiles
from app.ui.shell.recording import folder_section, recording_section
from app.ui.shell.snapshots import snapshot_section
from app.ui.shell.sources import Sources
from app.ui.shell.stage import Stage
from app.ui.shell.status import StatusBar, diagnostics_words
from app.ui.shell.toolbar import ToolBar
from app.ui.shell.transport import Transport
from app.ui.view import View
from app.ui.widgets.controls import GAP_PX, column, label, layout_of, row
from app.ui.widgets.dialogs import Dialogs
from app.ui.widgets.focus import Focus

_REFRESH_MS = 100  # for what people read rather than watch
_SAVE_AFTER_MS = 500
_SLIDE_SIZE = (640, 480)  # a presentation's text is as large as the window's at this size


class MainWindow(QMainWindow):
    drew = Signal()  # the first frame, or the reason that there is none

    def __init__(self, session: Session, views: Sequence[type[View]]) -> None:
        super().__init__()
        self.session = session
        self.paint_style = Style(load_theme(session.settings.theme))
        self.registry = Registry(self, self._run, lambda: self.view)
        self.placement = Placement(self, session.preferences)
        self.generator_panel: GeneratorPanel | None = None  # built when first wanted
        self._theme: Theme | None = None
        self._has_drawn = False
        self._source = session.inputs.source
        dialogs = Dialogs(self, session.notifications)
        self.recent = RecentFiles(session)
        sources = Sources(session, dialogs, self.recent)
        self.stage, self.transport = Stage(session, views), Transport(session)
        self.help = KeyHelp(self, self.registry)
        self._declare(sources, dialogs)
        self.toolbar = ToolBar(sources, self.stage.tabs, self.registry.actions)
        self.banner, self.status = Banner(sources.demo), StatusBar(session)
        self.toast, self.diagnostics = self.status.toast, label(style="muted")
        self._middle = row((self.stage, 1))
        below = (self.transport, self.diagnostics, self.status)
        page = column(self.toolbar, self.banner, (self._middle, 1), *below)
        layout_of(page).setContentsMargins(GAP_PX, GAP_PX // 2, GAP_PX, GAP_PX // 2)
        self.setCentralWidget(page)
        self.help.raise_()
        self.focus = Focus(self, session.notifications)
        self.setAcceptDrops(True)
        self.setMinimumSize(*[PICTURE_SIDE_RANGE[0]] * 2)  # the layout never overrules a size
        self._pacer = Pacer(self, session, lambda: self.view)
        self._pacer.began.connect(self._announce)
        self._pacer.began.connect(session.notifications.expire_refusals)
        for ms, job in ((_REFRESH_MS, self.refresh), (_SAVE_AFTER_MS, session.preferences.save)):
            timer = QTimer(self, interval=ms)
            timer.timeout.connect(job)
            timer.start()
        session.preferences.follow(self._configure)
        session.preferences.listeners.append(session.notifications.expire_refusals)

    @property
    def view(self) -> View:
        return self.stage.view

    @property
    def presenting(self) -> bool:
        return self.registry.presenting

    def refresh(self) -> None:
        """Bring everything but the view's picture into line with the session."""
        session, inputs, presenting = self.session, self.session.inputs, self.presenting
        for notification in session.poll():
            self.toast.show_notification(notification)
            if notification.is_problem:
                complain(notification.text)
        self.toast.refresh()
        if inputs.source is not self._source:
            self._on_source_changed()
        # A speaker who mutes the microphone after the chord needs no warning over every slide.
        matters = not presenting or self.view.needs_input or session.takes.active
        problem = session.problem if matters else None
        self.banner.show_problem(problem, self.paint_style.scale, presenting=presenting)
        if session.problem or session.frozen or self.isMinimized():
            self._announce()
        self.setWindowTitle(f"{printable(inputs.source.title)} – Tonescope")
        self.transport.setVisible(inputs.player is not None and not presenting)
        self.diagnostics.setVisible(session.settings.show_diagnostics and not presenting)
        if inputs.generator and not self.generator_panel:
            self.generator_panel = GeneratorPanel(session, self._aloud)
            layout_of(self._middle).addWidget(self.generator_panel)
        if self.generator_panel:
            self.generator_panel.setVisible(inputs.generator is not None and not presenting)
            self.generator_panel.refresh()
        for part in (self.registry, self.toolbar, self.status, self.transport, self.view):
            part.refresh()
        self.recent.update()
        self.focus.place_ring()
        self.placement.follow()
        if self.diagnostics.isVisible():
            self.diagnostics.setText(diagnostics_words(session))

    def set_presenting(self, presenting: bool) -> None:
        if presenting == self.presenting:
            return
        self.registry.presenting = presenting
        self.setFocus()
        for bar in (self.menuBar(), self.toolbar):
            bar.setVisible(not presenting)
        if presenting:
            for dialog in self.findChildren(QDialog):
                dialog.close()
            self.placement.fill_screen()
        else:
            self.placement.leave_screen()
        self._configure()

    def focusNextPrevChild(self, forwards: bool) -> bool:
        if not self.presenting:  # a clicker's stray Tab must not take the keys from the talk
            self.focus.move(forwards=forwards)
        return True

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._configure()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """A file is what a view takes its name to mean, and otherwise sound."""
        if files := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            suffix, views = Path(files[0]).suffix.lower(), (self.view, *self.stage.views.values())
            openers = (view.openers[suffix] for view in views if suffix in view.openers)
            self._run(partial(next(openers, self.session.open_file), files[0]))

    def closeEvent(self, _event: QCloseEvent) -> None:
        self.placement.follow()
        self.focus.stop()
        for timer in self.findChildren(QTimer):
            timer.stop()

    def _declare(self, sources: Sources, dialogs: Dialogs) -> None:
        """Gather the actions, in the order of the menus."""
        session, registry = self.session, self.registry
        generator, self._aloud = generator_actions(session)
        registry.add(
            [
                Section("File", sources.open, self.recent.pick),
                recording_section(session),
                snapshot_section(session, dialogs, lambda: self.view.picture()),
                *(sources.section, *self.transport.sections, generator, self.stage.section),
            ]
        )
        for view in self.stage.views.values():
            registry.add(view.sections, view)
        about = Action(
            "About Tonescope", lambda: session.notifications.notify(f"Tonescope {__version__}")
        )
        registry.add(
            [
                self._looks(),
                folder_section(session, dialogs),
                Section("File", Action("Quit", self.close, "Ctrl+Q Ctrl+W")),
                Section("View", self.help.action, about),
                Section("", Action("Close this; leave the presentation", self._escape, "Esc")),
            ]
        )
        sections = [section for section, _ in registry.sections]
        fill_menu_bar(self.menuBar(), sections, session.preferences, self._run)

    def _looks(self) -> Section:
        preferences = self.session.preferences
        return Section(
            "View",
            switch(preferences, "show_diagnostics", "Diagnostics", "F12", mac_keys="Ctrl+Alt+I"),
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
            ),
        )

    def _on_source_changed(self) -> None:
        self._source = self.session.inputs.source
        for view in self.stage.views.values():
            view.on_source_changed()
        self._pacer.redraw()

    def _run(self, job: Callable[[], object]) -> None:
        self.session.notifications.attempt(job)
        self.refresh()

    def _escape(self) -> None:
        if self.help.isHidden() and not self.view.cancel():
            self.toast.hide()
            self.set_presenting(False)
        self.help.hide()

    def _announce(self) -> None:
        if not self._has_drawn and self.isVisible():
            self._has_drawn = True
            self.drew.emit()

    def _style(self) -> None:
        theme = load_theme(self.session.settings.theme, high_contrast=self.presenting)
        application = QApplication.instance()
        if theme != self._theme and isinstance(application, QApplication):
            self._theme = theme
            style_application(application, theme)
        scale = min(self.width() / _SLIDE_SIZE[0], self.height() / _SLIDE_SIZE[1])
        scale = max(scale, 1.0) if self.presenting else 1.0
        self.paint_style = Style(theme, self.session.settings.naming, scale, bold=self.presenting)

    def _configure(self) -> None:
        self._style()
        self.stage.follow_settings()
        self.toolbar.show_only({action for _, action in self.registry.in_reach()})
        self.view.non_default_chips.configure(self.paint_style)
        self.view.configure(self.paint_style, presenting=self.presenting)
        self.status.configure(self.paint_style, presenting=self.presenting)
        self.transport.overview.set_paint_style(Style(self.paint_style.theme))
        self.focus.ring.colour = self.paint_style.theme.text
        self.help.set_paint_style(self.paint_style)
        self.help.setGeometry(self.rect())
        self.registry.refresh()
        self._pacer.redraw()
