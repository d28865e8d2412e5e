"""All calls to PortAudio, which is not thread-safe and lists devices only when initialised.

Any call here may block on a failing device, so none belongs on the GUI thread.
"""

import contextlib
import ctypes
import sys
import threading
from typing import Any

from app.audio.drivers.hosts import raw_settings
from app.audio.drivers.system_defaults import default_devices
from app.errors import UserError

_LOCK_TIMEOUT_S = 2.0  # a healthy device opens or closes in a fraction of this

_lock = threading.RLock()
_streams: set["Stream"] = set()
_this_thread = threading.local()
_known_defaults: tuple[object, ...] = ()  # the system's, when PortAudio was initialised


def _initialize_com() -> None:
    """WASAPI needs COM on every thread that calls it; PortAudio sets it up on its first alone.

    Single-threaded is the mode that PortAudio, and Qt on the main thread, ask for too.
    """
    if sys.platform == "win32" and not hasattr(_this_thread, "com_initialized"):
        _this_thread.com_initialized = True
        ctypes.windll.ole32.CoInitialize(None)


class _Exclusive:
    """Holds the lock and gives the sounddevice module."""

    def __enter__(self) -> Any:
        _initialize_com()
        if "sounddevice" not in sys.modules:
            _remember_defaults()
        try:
            import sounddevice
        except OSError:
            raise UserError(
                "The PortAudio library is missing, so there is no sound input or output. "
                "Install it (Debian: sudo apt install libportaudio2) and start Tonescope again."
            ) from None
        except Exception as error:  # PortAudioError cannot be named when the import fails
            raise _not_started(error) from None
        if not _lock.acquire(timeout=_LOCK_TIMEOUT_S):
            raise UserError("A sound driver is not answering. Plug the device in again.")
        return sounddevice

    def __exit__(self, *_: object) -> None:
        _lock.release()


exclusive = _Exclusive()


def _not_started(error: Exception) -> UserError:
    return UserError(
        f"The sound system did not start ({error}). Check the system's sound settings."
    )


class Stream:
    """A running float32 stream. Raises OSError when the device refuses it."""

    def __init__(self, *, output: bool, raw: bool = False, **options: Any) -> None:
        with exclusive as sounddevice:
            kind = sounddevice.OutputStream if output else sounddevice.InputStream
            self.is_output = output
            self._stream = None
            if raw:
                options["extra_settings"] = raw_settings(sounddevice)
            try:
                self._stream = kind(dtype="float32", **options)
                self._stream.start()
            except (sounddevice.PortAudioError, ValueError) as error:
                self.close()
                raise OSError(str(error.args[0]).rpartition(": ")[2]) from None
            _streams.add(self)

    @property
    def closed(self) -> bool:
        return self._stream is None

    def close(self) -> None:
        _initialize_com()
        with _lock:
            _streams.discard(self)
            stream, self._stream = self._stream, None
            if stream is not None:
                stream.close(ignore_errors=True)


def device_index(name: str, host: str) -> int:
    """Return the index of a device, valid until the next rescan. Raises OSError."""
    with exclusive as sounddevice:
        try:
            hosts, rows = sounddevice.query_hostapis(), sounddevice.query_devices()
        except sounddevice.PortAudioError as error:
            raise _not_started(error) from None
    for row in rows:
        if (row["name"], hosts[row["hostapi"]]["name"]) == (name, host):
            return int(row["index"])
    raise OSError(f"PortAudio has no {host} device called “{name}”")


def default_host() -> str:
    with exclusive as sounddevice:
        try:
            return str(sounddevice.query_hostapis(sounddevice.default.hostapi)["name"])
        except sounddevice.PortAudioError as error:
            raise _not_started(error) from None


def rescan(*, interrupt: bool) -> bool:
    """Renew the device list and return True. That closes open streams, so it needs `interrupt`."""
    fresh = "sounddevice" not in sys.modules  # importing it makes the list
    with exclusive as sounddevice:
        if not fresh:
            if _streams and not interrupt:
                return False
            _restart(sounddevice)
        _unload_alsa_plugins()
        return True


def follow_defaults(*, interrupt_inputs: bool) -> None:
    """If the system's default input or output has moved, start afresh, which closes every stream.

    Their owners then open them again. An open input prevents this, unless `interrupt_inputs`.
    """
    if default_devices() == _known_defaults:
        return
    with contextlib.suppress(UserError), exclusive as sounddevice:  # reopening reports a failure
        is_allowed = interrupt_inputs or all(stream.is_output for stream in _streams)
        if is_allowed and default_devices() != _known_defaults:
            _restart(sounddevice)


def _remember_defaults() -> None:
    global _known_defaults
    _known_defaults = default_devices()


def _restart(sounddevice: Any) -> None:
    for stream in list(_streams):
        stream.close()
    _remember_defaults()
    try:
        if sounddevice._initialized:
            sounddevice._terminate()
        sounddevice._initialize()
    except sounddevice.PortAudioError as error:
        raise _not_started(error) from None


def _unload_alsa_plugins() -> None:
    """Listing the devices loads every ALSA plug-in, and with them some 11 MB of codecs.

    No stream is open now. ALSA loads what the next one needs.
    """
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            ctypes.CDLL("libasound.so.2").snd_config_update_free_global()
