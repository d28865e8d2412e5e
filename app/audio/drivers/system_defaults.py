"""The default input and output as macOS and Windows have them now.

PortAudio reads them only when it is initialised. On Linux the sound server moves streams itself.
"""

import ctypes
import sys
from functools import cache

_CORE_AUDIO = "/System/Library/Frameworks/CoreAudio.framework/CoreAudio"
_SYSTEM_OBJECT = 1  # kAudioObjectSystemObject
_WAVE_MAPPER = 0xFFFFFFFF
_PREFERRED_GET = 0x2015  # DRVM_MAPPER_PREFERRED_GET
_CAPS_BYTES = 80  # WAVEINCAPSW, and the part of WAVEOUTCAPSW that is like it
_NAME = slice(8, 72)  # szPname's bytes in both

_library = cache(ctypes.CDLL)


def default_devices() -> tuple[object, ...]:
    """Return values that change when a default does. They mean nothing else."""
    if sys.platform == "darwin":
        return _core_audio_default(b"dIn "), _core_audio_default(b"dOut")
    if sys.platform == "win32":
        return _mme_default("waveIn"), _mme_default("waveOut")
    return ()


def _core_audio_default(selector: bytes) -> int:
    """Return the device's number, or 0. The selector is kAudioHardwarePropertyDefault…Device."""
    address = (ctypes.c_uint32 * 3)(int.from_bytes(selector), int.from_bytes(b"glob"), 0)
    device = ctypes.c_uint32()
    size = ctypes.c_uint32(ctypes.sizeof(device))
    _library(_CORE_AUDIO).AudioObjectGetPropertyData(
        _SYSTEM_OBJECT, address, 0, None, ctypes.byref(size), ctypes.byref(device)
    )
    return device.value


def _mme_default(prefix: str) -> str:
    """Return the device's name, since Windows renumbers devices as the default moves."""
    winmm = _library("winmm")
    index = ctypes.c_uint32(_WAVE_MAPPER)
    flags = ctypes.c_uint32()
    winmm[f"{prefix}Message"](
        ctypes.c_void_p(_WAVE_MAPPER), _PREFERRED_GET, ctypes.byref(index), ctypes.byref(flags)
    )
    if index.value == _WAVE_MAPPER:  # there is no such device
        return ""
    caps = ctypes.create_string_buffer(_CAPS_BYTES)
    winmm[f"{prefix}GetDevCapsW"](ctypes.c_size_t(index.value), caps, _CAPS_BYTES)
    return caps.raw[_NAME].decode("utf-16-le", "replace").partition("\0")[0]
