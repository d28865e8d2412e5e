"""The main window: it lays the parts out, and keeps them in step with the session."""

from dataclasses import replace

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QStackedWidget

from app.audio.generator import Demo
from app.errors import complain
from app.session.session import Session
from app.session.settings import PICTURE_SIDE_RANGE, VIEWS
from app.ui.actions.menus import build_actions, opens_dialog
from app.ui.analyzer.view import AnalyzerView
from app.ui.explain.view import SCENES, ExplainView
from app.ui.paint.ink import font
from app.ui.paint.theme import BASE_FONT_PX, Look, Theme, load_theme, style_application
from app.ui.shell.commands import Commands
from app.ui.shell.generator import GeneratorPanel
from app.ui.shell.help import KeyHelp
from app.ui.shell.messages import Banner, Toast
from app.ui.shell.pacer import Pacer
from app.ui.shell.status import StatusBar, diagnostics_words
from app.ui.shell.toolbar import ToolBar
from app.ui.shell.transport import Transport
from app.ui.tuner.view import TunerView
from app.ui.view import View
from app.ui.widgets.controls import GAP_PX, column, label, layout_of, row
from app.words import printable

_REFRESH_MS = 100  # for what people read rather than watch
_SAVE_AFTER_MS = 1000
_SLIDE_SIZE = (640, 480)  # a presentation's text is as large as the window's at this size


class MainWindow(QMainWindow):
    drew = Signal()  # the first frame, or the reason that there is none

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.presenting = False
        self.look = Look(load_theme(session.settings.theme))
        self._theme: Theme | None = None
        self._normal_geometry = self.geometry()
        self._has_drawn = False
        self._style()
        self.actions_by_name = actions = build_actions(self, session.preferences)
        self.analyzer = AnalyzerView(session, actions)
        self.view: View = self.analyzer
        self._views: dict[str, View] = {"analyzer": self.analyzer}  # others are built when wanted
        self._stack = QStackedWidget()
        self._stack.addWidget(self.analyzer)
        self.generator_panel: GeneratorPanel | None = None
        self.toolbar, self.banner = ToolBar(session, actions), Banner(actions["demo"])
        self.transport, self.diagnostics = Transport(session, actions), label(style="muted")
        self._middle = row((self._stack, 1))
        self._page = column(
            self.toolbar, self.banner, (self._middle, 1), self.transport, self.diagnostics
        )
        self.setCentralWidget(self._page)
        self.status = StatusBar(session)
        self.setStatusBar(self.status)
        self.badge, self.help, self.toast = label(style="badge"), KeyHelp(self), Toast(self)
        self.badge.setParent(self)
        self.help.hide()
        self.setAcceptDrops(True)
        self.setMinimumSize(*[PICTURE_SIDE_RANGE[0]] * 2)  # the layout never overrules a size
        self.commands = Commands(self)
        self._pacer = Pacer(self, session, lambda: self.view)
        self._pacer.painted.connect(self._announce)
        for ms, job in ((_REFRESH_MS, self.refresh), (_SAVE_AFTER_MS, session.preferences.save)):
            timer = QTimer(self, interval=ms)
            timer.timeout.connect(job)
            timer.start()
        session.preferences.listeners.append(self._configure)
        self._configure()

    def refresh(self) -> None:
        """Bring everything but the view into line with the session."""
        session, inputs, presenting = self.session, self.session.inputs, self.presenting
        for notice in session.poll():
            self.toast.tell(notice, self.look.scale)
            if notice.is_problem:
                complain(notice.text)
        self.banner.show_problem(session.problem, self.look.scale, presenting=presenting)
        if session.problem or session.frozen or self.isMinimized():
            self._announce()
        self.setWindowTitle(f"{printable(inputs.source.title)} – Tonescope")
        self._check_actions()
        self._show_corner()
        self.transport.setVisible(inputs.player is not None and not presenting)
        self.diagnostics.setVisible(session.settings.show_diagnostics and not presenting)
        if inputs.generator and not self.generator_panel:
            self.generator_panel = GeneratorPanel(session, self.actions_by_name)
            layout_of(self._middle).addWidget(self.generator_panel)
        if self.generator_panel:
            self.generator_panel.setVisible(inputs.generator is not None and not presenting)
            self.generator_panel.refresh()
        for part in (self.toolbar, self.status, self.transport):
            part.refresh()
        if self.diagnostics.isVisible():
            self.diagnostics.setText(diagnostics_words(session))

    def set_presenting(self, presenting: bool, *, keep_size: bool = False) -> None:
        if presenting == self.presenting:
            return
        self.presenting = presenting
        for action in filter(opens_dialog, self.actions_by_name.values()):
            action.setEnabled(not presenting)
        for bar in (self.menuBar(), self.toolbar, self.status):
            bar.setVisible(not presenting)
        if presenting:
            for dialog in self.findChildren(QDialog):
                dialog.close()
            self._normal_geometry = self.geometry()
            screen = self.screen().geometry()
            # With no window manager nothing else would make the window fill the screen.
            self.setGeometry(screen if not keep_size else self.rect().translated(screen.topLeft()))
            self.showFullScreen()
        else:
            self.showNormal()
            self.setGeometry(self._normal_geometry)
        self._configure()

    def step(self, steps: int) -> None:
        """Move through the views, and through Explain's scenes."""
        first_scene = VIEWS.index("explain")
        place = VIEWS.index(self.session.settings.view) + steps
        place += self.view.index if isinstance(self.view, ExplainView) else 0
        if 0 <= place < first_scene:
            self.session.preferences.change(view=VIEWS[place])
        elif 0 <= place - first_scene < len(SCENES):
            self.show_scene(place - first_scene)

    def show_scene(self, index: int) -> None:
        self.session.preferences.change(view="explain")
        assert isinstance(self.view, ExplainView)
        self.view.show_scene(index)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._configure()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        files = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        if files:
            self.commands.open_path(files[0])

    def closeEvent(self, _event: QCloseEvent) -> None:
        for timer in self.findChildren(QTimer):
            timer.stop()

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
        self.look = Look(theme, self.session.settings.naming, scale, bold=self.presenting)

    def _configure(self) -> None:
        self._style()
        name, session = self.session.settings.view, self.session
        if name not in self._views:
            view = (
                TunerView(session, self.actions_by_name)
                if name == "tuner"
                else ExplainView(session)
            )
            self._views[name] = view
            self._stack.addWidget(view)
        if self._views[name] is not self.view:
            self.view = self._views[name]
            self._stack.setCurrentWidget(self.view)
            session.inputs.play_cue(None)
            session.set_strum(False)
        self.view.configure(self.look, presenting=self.presenting)
        layout_of(self._page).setContentsMargins(GAP_PX, GAP_PX // 2, GAP_PX, 0)
        for canvas in (self.status.meter, self.transport.overview):
            canvas.set_look(replace(self.look, scale=1.0, bold=False))
        self.help.set_look(self.look)
        self.help.setGeometry(self.rect())
        self.toast.place()
        self._pacer.redraw()

    def _check_actions(self) -> None:
        session, inputs = self.session, self.session.inputs
        states = {
            "record": session.takes.active,
            "freeze": session.frozen,
            "loop": inputs.player is not None and inputs.player.looping,
            "aloud": inputs.aloud,
            "present": self.presenting,
            "pin": session.reference is not None,
            "strum": session.config.strum,
            "tone": inputs.cue is not None and isinstance(self.view, TunerView),
            "help": not self.help.isHidden(),
        } | {view: view == session.settings.view for view in VIEWS}
        for name, checked in states.items():
            self.actions_by_name[name].setChecked(checked)

    def _show_corner(self) -> None:
        """A presentation has no bars, so a badge says what the room would otherwise mistake."""
        session, inputs = self.session, self.session.inputs
        marks = {
            "● REC": session.takes.active,
            "DEMO": isinstance(inputs.source, Demo),
            "GENERATOR": inputs.generator is not None,
            "FROZEN": session.frozen,
        }
        text = "  ".join(mark for mark, shown in marks.items() if shown) if self.presenting else ""
        self.badge.setVisible(bool(text))
        if text:
            self.badge.setText(text)
            self.badge.setFont(font(round(0.6 * BASE_FONT_PX * self.look.scale), bold=True))
            self.badge.adjustSize()
            self.badge.move(self.width() - self.badge.width() - GAP_PX, 0)
