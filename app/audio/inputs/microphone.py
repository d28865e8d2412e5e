"""A sound input, watched and reopened for as long as it is wanted."""

import contextlib
import threading

from app.audio.drivers import portaudio
from app.audio.drivers.hosts import BLOCK_S, SAVING_BLOCK_S
from app.audio.inputs.capture import Capture, open_capture
from app.audio.inputs.devices import (
    DEFAULT,
    NO_INPUT,
    OWN_SOUND,
    SERVER_HOST,
    Device,
    has_microphone,
    list_inputs,
    remembered_input,
    server_inputs,
)
from app.audio.inputs.gaps import GapDetector
from app.audio.ring import RingBuffer
from app.audio.source import Source
from app.errors import UserError

STALL_S = 0.5  # several times the longest pause between a healthy device's blocks
_REOPEN_S = 3.0  # a stalled stream often resumes; after this long it is given up
_RETRY_S = 0.7  # between attempts to open; each one rescans the devices
_POLL_S = 0.1  # how often a running capture is checked
_POLLS_PER_DEFAULT_CHECK = 20  # asking a sound server for its default takes some milliseconds


def _is_same_input(device: Device, last: Device) -> bool:
    """The second of two like cards changes the first one's identity, but not its name."""
    is_card = isinstance(device.address, int) and isinstance(last.address, int)
    return device.identity == last.identity or (is_card and device.name == last.name)


class Microphone(Source):
    """`name` and `host` pick the device; with no name, or none such at the start, the default.

    One ring never holds the sound of two inputs. The default is followed from one input to
    another, with a new ring, except while `pinned`.

    A `held` microphone finds its device but waits for `release` to open it. Building the window
    can keep the GIL for longer than a sound card's buffer lasts.
    """

    def __init__(self, name: str = "", host: str = "", *, held: bool = False) -> None:
        super().__init__(name or "Microphone")
        self.device: Device | None = None
        self.devices: list[Device] = []
        self.pinned = False
        self._wanted = (name, host)
        self._gaps: GapDetector | None = None
        self._may_open = threading.Event()
        if not held:
            self.release()

    @property
    def silence_warning(self) -> str | None:
        """Why a monitor delivers exact zeros, which from a microphone would be a fault."""
        if not (self.device and self.device.is_monitor):
            return None
        if self._follows_default:
            return self._monitor_message()
        return f"This input is {OWN_SOUND}, and nothing is playing."

    def release(self) -> None:
        self._may_open.set()

    def stop(self) -> None:
        super().stop()
        self.release()

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._list_devices()
                device = self._choose_device()
                self._may_open.wait()
                capture = self._open(device)
            except UserError as error:
                self.problem = str(error)
                self._stopping.wait(_RETRY_S)
                continue
            with contextlib.closing(capture):
                self._watch(capture, device)

    def _list_devices(self) -> None:
        on_server = self.device is not None and self.device.host == SERVER_HOST
        lost = self.problem is not None and self.ring is not None and not on_server
        # A rescan probes every sound card, which would lengthen the gap in a take that was moved.
        moved_in_take = on_server and self.pinned and self.problem is None
        try:
            if not moved_in_take:
                portaudio.rescan(interrupt=lost)
        except UserError:
            if not server_inputs():
                raise
        self.devices = list_inputs()

    def _choose_device(self) -> Device:
        (name, host), last = self._wanted, self.device
        if last and (self.pinned or not self._follows_default):
            same = [d for d in self._same_kind_first(last) if _is_same_input(d, last)]
            if same:
                return same[0]
            raise UserError(self._no_sound_message())
        if name and (device := remembered_input(name, host, self.devices)):
            return device
        if not self.devices:
            raise UserError(self._no_sound_message() if last else NO_INPUT)
        if not self._follows_default:
            if self.pinned and self.devices[0].is_monitor:
                raise UserError(self._no_sound_message())
            self.warn(f"“{name}” is not connected, so the default input is used.")
            self._wanted = ("", "")
        return self.devices[0]

    def _same_kind_first(self, device: Device) -> list[Device]:
        """The default input is listed twice. Put first the kind of entry that `device` is."""
        return sorted(self.devices, key=lambda d: (d.name == DEFAULT) != (device.name == DEFAULT))

    @property
    def _follows_default(self) -> bool:
        return self._wanted[0] in ("", DEFAULT)

    def _no_sound_message(self) -> str:
        return f"No sound is arriving from “{self.title}”. Check its cable; it resumes by itself."

    def _monitor_message(self) -> str:
        if has_microphone(self.devices):
            return f"The default input is {OWN_SOUND}. Choose a microphone in the source picker."
        return f"No microphone was found, so this is {OWN_SOUND}. Plug one in."

    def _open(self, device: Device) -> Capture:
        last, ring = self.device, self.ring
        swapped = last is not None and not _is_same_input(device, last)

        def ring_for(rate_hz: int, channels: int) -> RingBuffer:
            if ring and not swapped and (ring.rate_hz, ring.channels) == (rate_hz, channels):
                return ring
            return RingBuffer(rate_hz, channels)

        # An open stream keeps its block size, since reopening it would leave a gap in the sound.
        block_s = SAVING_BLOCK_S if self.saves_power else BLOCK_S
        try:
            capture = open_capture(device, ring_for, block_s)
        except OSError as error:
            raise UserError(
                f"“{device.title}” cannot be opened ({error}). "
                "Close other programs that use it, or choose another input."
            ) from None
        if device.is_monitor and device.name == DEFAULT and (swapped or last is None):
            self.notify(self._monitor_message())
        elif swapped:
            self.warn(f"The default input is now “{device.physical_name}”.")
        self.ring, self.device, self.title = capture.ring, device, device.title
        return capture

    def _watch(self, capture: Capture, device: Device) -> None:
        """Return when the capture is no longer wanted or no longer any use.

        Time is counted in polls, not by the clock. Otherwise a suspended process would take its
        device for stalled, and reopening it would lose the samples that are queued.
        """
        ring = capture.ring
        if self._gaps is None or self._gaps.ring is not ring:
            self._gaps = GapDetector(ring)
        written, idle_polls, polls = ring.written, 0, 0
        while not self._stopping.is_set() and capture.run(_POLL_S, self._stopping):
            polls += 1
            is_check_due = polls % _POLLS_PER_DEFAULT_CHECK == 0
            if is_check_due and not self.pinned:  # it would leave a gap in a take
                portaudio.follow_defaults(interrupt_inputs=True)
            idle_polls, written = idle_polls + 1 if ring.written == written else 0, ring.written
            if not idle_polls:
                self.problem = None
                self._gaps.update(ring.arrivals())
                if is_check_due and self._default_has_moved(device):
                    return
            elif idle_polls * _POLL_S >= _REOPEN_S:
                return
            elif idle_polls * _POLL_S >= STALL_S:
                self.problem = self._no_sound_message()
        if not polls:  # an input that ends as soon as it opens must not make this spin
            self._stopping.wait(_POLL_S)

    def _default_has_moved(self, device: Device) -> bool:
        if self.pinned or not self._follows_default or device.host != SERVER_HOST:
            return False
        # After a move a take reopens its input by name. Afterwards the default entry is used again.
        current = (device.identity, device.is_default)
        return any(d.is_default and (d.identity, True) != current for d in server_inputs())
