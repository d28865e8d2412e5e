"""The sound inputs on offer, each once, under a name of its own."""

from collections import Counter
from dataclasses import dataclass, replace

from app.audio.drivers import portaudio, pulse
from app.audio.drivers.hosts import ALSA, MME, MME_NAME_LENGTH, WASAPI, without_card_number
from app.errors import UserError

SERVER_HOST = "PulseAudio"  # also for PipeWire, which serves the same protocol
DEFAULT = "default"
NO_INPUT = "No microphone was found. Plug one in, or check the system's sound settings."
OWN_SOUND = "the computer's own sound"  # what a monitor delivers
MAX_CHANNELS = 32
_SERVER_PLUGINS = (DEFAULT, "pulse", "pipewire")  # ALSA devices that lead to a sound server
_WINDOWS_DEFAULTS = ("Microsoft Sound Mapper - Input", "Primary Sound Capture Driver")


@dataclass(frozen=True)
class Device:
    name: str
    host: str
    rate_hz: int
    channels: int
    address: int | pulse.ServerInput  # PortAudio's index is valid until the next rescan
    is_default: bool = False
    aliases: tuple[str, ...] = ()  # other names that settings and scripts may use
    fallback: "Device | None" = None  # the same input by another host API, should this one fail
    has_namesake: bool = False  # another card's name differs only in its number

    @property
    def is_monitor(self) -> bool:
        return not isinstance(self.address, int) and self.address.is_monitor

    @property
    def title(self) -> str:
        if self.name != DEFAULT:
            return self.name
        return "Computer's own sound" if self.is_monitor else "Default microphone"

    @property
    def physical_name(self) -> str:
        """The input's own name, also when this entry is the default."""
        return self.name if isinstance(self.address, int) else self.address.description

    @property
    def identity(self) -> str:
        """The same for one physical input before and after replugging, and for no other."""
        if not isinstance(self.address, int):
            return self.address.name
        return self.name if self.has_namesake else without_card_number(self.name)


def has_microphone(devices: list[Device]) -> bool:
    """Beside a sound server, ALSA's plug-ins only lead back to the server's default input."""
    has_server = any(not isinstance(device.address, int) for device in devices)
    return any(
        not (device.is_monitor or (has_server and _is_plug_in(device.name, device.host)))
        for device in devices
    )


def _is_plug_in(name: str, host: str) -> bool:
    return host == ALSA and "(hw:" not in name


def list_inputs() -> list[Device]:
    """Return the default input first."""
    on_server = server_inputs()
    try:
        direct = _portaudio_inputs()
    except UserError:
        if not on_server:
            raise
        direct = []
    if on_server:
        # Newer PortAudio lists the server's inputs too, under a host API of the same name.
        direct = [
            replace(device, is_default=False)
            for device in direct
            if device.name not in _SERVER_PLUGINS and device.host != SERVER_HOST
        ]
    return sorted(on_server + direct, key=lambda device: not device.is_default)


def server_inputs() -> list[Device]:
    try:
        with pulse.Connection() as server:
            sources, default = server.inputs(), server.default_input()
    except OSError:
        return []
    counts = Counter(source.description for source in sources)
    devices = []
    for source in sources:
        plain, full = source.description, f"{source.description} ({source.name})"
        name = full if counts[plain] > 1 else plain
        rate_and_channels = (source.rate_hz, len(source.positions))
        device = Device(
            name, SERVER_HOST, *rate_and_channels, source, aliases=(plain, full, source.name)
        )
        devices.append(device)
        if default and source.name == default.name:
            devices.insert(
                0, replace(device, name=DEFAULT, is_default=True, aliases=_SERVER_PLUGINS)
            )
    return devices


def _portaudio_inputs() -> list[Device]:
    with portaudio.exclusive as sounddevice:
        try:
            hosts, rows = sounddevice.query_hostapis(), sounddevice.query_devices()
            default = sounddevice.default.device[0]
        except sounddevice.PortAudioError:  # a rescan left it uninitialised
            return []
    devices = []
    for row in (row for row in rows if row["max_input_channels"]):
        host, channels = hosts[row["hostapi"]], row["max_input_channels"]
        if _is_plug_in(row["name"], host["name"]) and channels >= MAX_CHANNELS:
            channels = 2  # a plug-in offers any number
        is_default = row["index"] == (
            host["default_input_device"] if host["name"] == WASAPI else default
        )
        rate_and_channels = (round(row["default_samplerate"]), min(channels, MAX_CHANNELS))
        devices.append(
            Device(row["name"], host["name"], *rate_and_channels, row["index"], is_default)
        )
    return _mark_namesakes(_number_duplicates(_without_windows_duplicates(devices)))


def _without_windows_duplicates(devices: list[Device]) -> list[Device]:
    """Four host APIs list each input. WASAPI has its whole name, and the mixer's own rate."""
    on_mme = [device for device in devices if device.host == MME]
    preferred = []
    for device in (device for device in devices if device.host == WASAPI):
        cut = device.name[:MME_NAME_LENGTH]
        matches = [other for other in on_mme if other.name.rstrip() == cut.rstrip()]
        aliases = (cut, *_WINDOWS_DEFAULTS) if device.is_default else (cut,)
        fallback = matches[0] if len(matches) == 1 else None
        preferred.append(replace(device, aliases=aliases, fallback=fallback))
    return preferred or on_mme or devices


def _number_duplicates(devices: list[Device]) -> list[Device]:
    """Number all devices that share a name, so that none inherits the name of one unplugged."""
    counts, seen = Counter(device.name for device in devices), Counter[str]()
    for index, device in enumerate(devices):
        if counts[name := device.name] > 1:
            seen[name] += 1
            aliases = (name, *device.aliases)
            devices[index] = replace(device, name=f"{name} #{seen[name]}", aliases=aliases)
    return devices


def _mark_namesakes(devices: list[Device]) -> list[Device]:
    """Two cards of one model differ only in their numbers, so those must identify them."""
    counts = Counter(without_card_number(device.name) for device in devices)
    return [replace(d, has_namesake=counts[without_card_number(d.name)] > 1) for d in devices]


def _renumbered(name: str, devices: list[Device]) -> list[Device]:
    """Return the card that had this name when it had another number."""
    wanted = without_card_number(name).casefold()
    return [d for d in devices if isinstance(d.address, int) and d.identity.casefold() == wanted]


def remembered_input(name: str, host: str, devices: list[Device]) -> Device | None:
    """Return the device that the settings name, if it is there."""
    found = [d for d in devices if d.name == name] or [d for d in devices if name in d.aliases]
    found = found or _renumbered(name, devices)
    return next((device for device in found if device.host == host), found[0] if found else None)


def find_input(text: str, devices: list[Device]) -> Device:
    """Return the device that `text` names, wholly or in part, with or without a host API."""
    wanted = text.casefold()
    bare = wanted.rpartition(" [")[0] if wanted.endswith("]") else wanted
    found = (
        [d for d in devices if d.name.casefold() in (wanted, bare)]
        or [d for d in devices if {wanted, bare} & {alias.casefold() for alias in d.aliases}]
        or _renumbered(bare, devices)
        or [
            device
            for device in devices
            if any(
                wanted in f"{n} [{device.host}]".casefold() for n in (device.name, *device.aliases)
            )
        ]
    )
    if not found:
        raise UserError(f"no input is called “{text}”; `tonescope devices` lists them")
    # An output's monitor often has the name of the same headset's microphone within its own.
    found = [device for device in found if not device.is_monitor] or found
    if len(found) > 1:
        choices = ", ".join(f"“{device.name}”" for device in found)
        raise UserError(f"“{text}” could be {choices}; give more of the name")
    return found[0]
