"""The sound inputs on offer.

On Linux, PortAudio shows a sound server as one device with an invented rate and 32 channels. The
server itself knows the real microphones and their formats, so it is asked too.
"""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass, replace

from app.audio import portaudio
from app.errors import UserError

SERVER_HOST = "PulseAudio"
NO_INPUT = "No microphone was found. Plug one in, or check the system's sound settings."
MAX_CHANNELS = 32
_ALSA_PLUGINS = ("default", "sysdefault", "pulse", "pipewire")
_PACTL_PATIENCE_S = 1.0


@dataclass(frozen=True)
class Device:
    name: str
    host: str  # the host API: one microphone may be listed under several
    index: int  # valid until the next rescan
    rate_hz: int
    channels: int
    is_default: bool = False
    server_source: str | None = None  # the sound server's own name, where it is asked for by name

    @property
    def title(self) -> str:
        return "Default microphone" if self.name == "default" else self.name


def list_inputs() -> list[Device]:
    with portaudio.exclusive as sounddevice:
        try:
            hosts = sounddevice.query_hostapis()
            default = sounddevice.default.device[0]
            rows = [row for row in sounddevice.query_devices() if row["max_input_channels"]]
        except sounddevice.PortAudioError:  # a rescan left it uninitialised
            return []
    devices = [
        Device(
            row["name"],
            hosts[row["hostapi"]]["name"],
            row["index"],
            round(row["default_samplerate"]),
            min(row["max_input_channels"], MAX_CHANNELS),
            row["index"] == default,
        )
        for row in rows
    ]
    plugins = [d for d in devices if d.host == "ALSA" and d.name in _ALSA_PLUGINS]
    if not plugins:
        return devices
    sources = server_sources()
    default_source = _field(_pactl("info"), "Default Source")
    _, rate_hz, channels = sources.get(default_source, ("", 0, 2))
    for plugin in plugins:
        if plugin.channels == MAX_CHANNELS:
            real = replace(plugin, rate_hz=rate_hz or plugin.rate_hz, channels=channels)
            devices[devices.index(plugin)] = real
        if plugin.name == "pulse":
            devices += [
                Device(title, SERVER_HOST, plugin.index, rate, count, server_source=source)
                for source, (title, rate, count) in sources.items()
            ]
    # The names that people know come before ALSA's own.
    return sorted(devices, key=lambda device: (not device.is_default, device.host != SERVER_HOST))


def server_sources() -> dict[str, tuple[str, int, int]]:
    """Return the title, rate and channel count of each of the sound server's inputs, by name."""
    sources: dict[str, tuple[str, int, int]] = {}
    for section in _pactl("list", "sources").split("\nSource #"):
        if spec := re.search(r"(\d+)ch (\d+)Hz", _field(section, "Sample Specification")):
            name = _field(section, "Name")
            title = _field(section, "Description") or name
            if any(title == other for other, _, _ in sources.values()):
                title = f"{title} ({name})"
            sources[name] = (title, int(spec[2]), int(spec[1]))
    return sources


def find_input(text: str, devices: list[Device]) -> Device:
    """Return the device that `text` names, wholly or in part."""
    wanted = text.casefold()

    def names(device: Device) -> list[str]:
        full = f"{device.name} [{device.host}]"
        return [name.casefold() for name in (device.name, full, device.server_source or full)]

    found = [d for d in devices if wanted in names(d)] or [
        d for d in devices if any(wanted in name for name in names(d))
    ]
    if not found:
        raise UserError(f"no input is called “{text}”; `tonescope devices` lists them")
    if len({device.name for device in found}) > 1:
        choices = ", ".join(f"“{device.name}”" for device in found)
        raise UserError(f"“{text}” could be {choices}; give more of the name")
    return found[0]


def _field(text: str, key: str) -> str:
    match = re.search(rf"^\s*{key}: (.*)$", text, re.MULTILINE)
    return match[1] if match else ""


def _pactl(*words: str) -> str:
    if not (program := shutil.which("pactl")):
        return ""
    try:
        return subprocess.run(
            [program, *words],
            env={**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": "C"},
            capture_output=True,
            timeout=_PACTL_PATIENCE_S,
            check=False,
        ).stdout.decode(errors="replace")
    except (OSError, subprocess.TimeoutExpired):
        return ""
