"""`tonescope`: the window, from its flags to its exit status."""

import gc
import json
import os
import signal
import sys
import threading
from argparse import Namespace
from pathlib import Path

from app.audio.inputs.devices import find_input, list_inputs
from app.audio.output.generator import Demo
from app.audio.output.player import FilePlayer
from app.audio.source import Source
from app.cli.outputs import check_output
from app.errors import UserError, complain
from app.heap import share_one_heap
from app.log import log_fault, start_log
from app.session.session import Session
from app.session.settings.values import VIEWS, settings_path
from app.storage import write_atomically


def run(args: Namespace) -> int:
    if args.stats:
        _check_stats_path(Path(args.stats), args.file)
    share_one_heap()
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
        report = session.diagnostics.report()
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


def _check_stats_path(path: Path, file: str | None) -> None:
    """A take's name is settled only when it starts, so no WAV's name will do."""
    check_output(path, [file] if file else [])
    if os.path.realpath(path).lower().endswith(".wav"):
        raise UserError(f"{path}: --stats could overwrite a recording; name a .json")


def _apply_flags(session: Session, args: Namespace) -> Source:
    """Apply the flags, and return the source that they name, not yet started."""
    start = VIEWS[-1] if args.present else None  # where the talk begins
    flags = {
        "view": args.view or start,
        "channel": args.channel,
        "save_power": args.save_power and "on",
    }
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
    start_log()
    seen: set[str] = set()  # a fault in painting would come sixty times a second

    def report(_kind: object, error: BaseException, _trace: object) -> None:
        if repr(error) not in seen:
            seen.add(repr(error))
            session.notifications.warn(log_fault(error))

    sys.excepthook = report
