"""Starting Qt and running the window."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from app.errors import complain
from app.heap import trim_heap
from app.resource_tables import RESOURCES
from app.session.events import observe
from app.session.session import Session
from app.ui.analyzer.view import AnalyzerView
from app.ui.explain.view import ExplainView
from app.ui.paint.appearance import Appearance
from app.ui.shell.window import MainWindow
from app.ui.tuner.view import TunerView

_TRIM_MS = 10_000  # seldom, since pages that are wanted again must be fetched again
_NO_DISPLAY = (
    "no window can be opened. Run it on a desktop (on X11, Qt needs libxcb-cursor0), "
    "or use `tonescope analyze` and `tonescope snapshot`, which need no display"
)


def start_qt() -> QApplication:
    """Return the application. With no display Qt would abort, so that ends in one line instead."""

    def on_message(kind: QtMsgType, _context: object, _text: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            complain(_NO_DISPLAY)
            os._exit(1)

    qInstallMessageHandler(on_message)
    application = QApplication(sys.argv[:1])
    qInstallMessageHandler(None)
    application.setApplicationName("Tonescope")
    application.setDesktopFileName("tonescope")
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(RESOURCES / "tonescope.svg")))
    return application


def build_window(session: Session) -> MainWindow:
    """Hand each view and the shell the models that it needs, and start polling them."""
    preferences, notifications = session.preferences, session.notifications
    appearance = Appearance(preferences)
    common = (preferences, notifications, appearance, session.timeline)
    views = (
        AnalyzerView(
            *common,
            chart=session.chart,
            analysis=session.analysis,
            targets=session.targets,
            calibrations=session.calibrations,
            reference=session.reference,
            measurements=session.measurements,
        ),
        TunerView(
            *common,
            inputs=session.inputs,
            status=session.status,
            targets=session.targets,
            tone=session.tone,
            pianos=session.pianos,
            melody=session.melody,
        ),
        ExplainView(*common, inputs=session.inputs, moments=session.moments),
    )
    window = MainWindow(
        *common,
        views=views,
        inputs=session.inputs,
        status=session.status,
        takes=session.takes,
        stimulus=session.stimulus,
        diagnostics=session.diagnostics,
    )
    window.frame_timer.poll_due.connect(session.poll)

    def apply_power_policy() -> None:
        session.keep_awake.is_presenting = appearance.presenting
        window.frame_timer.set_half_rate(session.power_saving.is_on and not appearance.presenting)

    observe(apply_power_policy, appearance.presenting_changed, session.power_saving.is_on_changed)
    return window


def run_window(
    application: QApplication, session: Session, args: Namespace, must_quit: Callable[[], bool]
) -> None:
    """Show the window until it is closed or `must_quit`."""
    window = build_window(session)
    window.placement.restore(args.size)
    if args.present:
        window.set_presenting(True)
    else:
        window.placement.show()
    window.activateWindow()  # where no window manager runs, nothing else gives it the keyboard
    if args.quit_after is not None:
        countdown = QTimer(window, interval=round(1000 * args.quit_after))
        countdown.setTimerType(Qt.TimerType.PreciseTimer)
        countdown.timeout.connect(application.exit)
        window.drew.connect(countdown.start)
    window.frame_timer.poll_due.connect(lambda: must_quit() and application.exit())
    sweep = QTimer(window, interval=_TRIM_MS)
    sweep.timeout.connect(trim_heap)
    sweep.start()
    session.inputs.source.release()
    gc.freeze()  # what start-up built lives on; scanning it again would only stall the callback
    gc.enable()
    application.exec()
    window.close()
