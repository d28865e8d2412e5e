"""`tonescope`: the window, from its flags to its exit status."""

import contextlib
import gc
import json
import logging
import os
import signal
import sys
import threading
from argparse import Namespace
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from app.audio.inputs.devices import find_input, list_inputs
from app.audio.output.generator import Demo
from app.audio.output.player import FilePlayer
from app.audio.source import Source
from app.errors import UserError, complain
from app.session.session import Session
from app.session.settings.values import VIEWS, settings_path
from app.storage import make_folder, write_atomically

_LOG_BYTES = 1 << 20

log = logging.getLogger(__name__)


def run(args: Namespace) -> int:
    gc.disable()  # until the window shows: start-up makes many objects, and little garbage
    interrupted = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: interrupted.set())
    session = Session(settings_path())
    _log_faults(session)
    try:
        source = _apply_flags(session, args)  # first, so that a bad one is refused at once
        try:
            from app.ui.launch import run_window, start_qt
        except ImportError as error:
            raise UserError(f"Qt did not load ({error}); install it, as ./run does") from None
        application = start_qt()
        # Starting Qt sets environment variables, which can crash a sound library's thread that
        # reads them. So the source starts only now.
        session.inputs.use(source)
        if args.record:
            session.takes.start(session.preferences.settings, args.record)
        run_window(application, session, args, interrupted.is_set)
        report = session.diagnostics.report(session.analysis.worker.dropped_samples)
    finally:
        gc.enable()
        released = session.close()
        for notification in session.notifications.take():
            complain(notification.text)
    if args.stats:
        write_atomically(Path(args.stats), json.dumps(report, indent=2).encode() + b"\n")
    status = int(args.record is not None and session.takes.failed)
    if not released:  # PortAudio's own clean-up at exit would wait for the hung driver too
        os._exit(status)
    return status


def _apply_flags(session: Session, args: Namespace) -> Source:
    """Apply the flags, and return the source that they name, not yet started."""
    start = VIEWS[-1] if args.present else None  # where the talk begins
    flags = {"view": args.view or start, "channel": args.channel}
    session.preferences.override(**{key: value for key, value in flags.items() if value})
    if args.file is not None:
        player = FilePlayer(args.file, held=True)
        player.sound.check_channel(args.channel)
        return player
    if args.demo:
        return Demo()
    if args.device is not None:
        device = find_input(args.device, list_inputs())
        session.preferences.override(device_name=device.name, device_host=device.host)
    return session.inputs.chosen_microphone(held=True)


def _log_faults(session: Session) -> None:
    """Send every fault to the log file, and a line about it to the window."""
    path = settings_path().with_name("tonescope.log")
    handler: logging.Handler = logging.NullHandler()
    with contextlib.suppress(UserError):
        make_folder(path.parent)
        if os.access(path.parent, os.W_OK):
            handler = RotatingFileHandler(
                path, "a", _LOG_BYTES, 1, "utf-8", delay=True, errors="replace"
            )
    logging.raiseExceptions = False  # a full disk must not turn a log entry into a traceback
    logging.basicConfig(handlers=[handler], format="%(asctime)s %(name)s: %(message)s")
    seen: set[str] = set()  # a fault in painting would come sixty times a second

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if repr(error) not in seen:
            seen.add(repr(error))
            log.error("Unexpected fault", exc_info=(kind, error, trace))
            session.notifications.warn(
                f"Something went wrong ({error!r}). The details are in {path}."
            )

    sys.excepthook = report
