"""As much of libpulse's C interface as `pulse` uses. The layouts have not changed since 0.9."""

import ctypes
import functools
import sys
from ctypes import CFUNCTYPE, POINTER, Structure, c_char_p, c_int, c_size_t, c_uint8, c_uint32
from ctypes import c_uint64 as microseconds
from ctypes import c_void_p as handle
from typing import Any

MAX_CHANNELS = 32
FLOAT32LE = 5
DEFAULT_SIZE = INVALID_INDEX = 2**32 - 1
MONO, FRONT_LEFT, FRONT_RIGHT = 0, 1, 2  # channel positions
CONTEXT_READY, CONTEXT_FAILED = 4, 5
STREAM_READY, STREAM_FAILED = 2, 3  # every state above "failed" also means ended
NO_AUTOSPAWN = 1
DONT_MOVE, ADJUST_LATENCY = 0x0200, 0x2000
SUBSCRIBE_SOURCE_OUTPUTS = 0x0008


class SampleSpec(Structure):
    _fields_ = (("format", c_int), ("rate", c_uint32), ("channels", c_uint8))


class ChannelMap(Structure):
    _fields_ = (("channels", c_uint8), ("positions", c_int * MAX_CHANNELS))


class Volume(Structure):
    _fields_ = (("channels", c_uint8), ("values", c_uint32 * MAX_CHANNELS))


class BufferSizes(Structure):
    _fields_ = tuple(
        (name, c_uint32) for name in ("maxlength", "tlength", "prebuf", "minreq", "fragsize")
    )


class SourceInfo(Structure):  # the leading fields of pa_source_info
    _fields_ = (
        ("name", c_char_p),
        ("index", c_uint32),
        ("description", c_char_p),
        ("spec", SampleSpec),
        ("map", ChannelMap),
        ("owner_module", c_uint32),
        ("volume", Volume),
        ("mute", c_int),
        ("monitor_of_sink", c_uint32),
    )


class SourceOutputInfo(Structure):  # the leading fields of pa_source_output_info
    _fields_ = (
        ("index", c_uint32),
        ("name", c_char_p),
        ("owner_module", c_uint32),
        ("client", c_uint32),
        ("source", c_uint32),
        ("spec", SampleSpec),
        ("map", ChannelMap),
        ("buffer_usec", microseconds),
        ("source_usec", microseconds),
        ("resample_method", c_char_p),
        ("driver", c_char_p),
        ("proplist", handle),
    )


OnInfo = CFUNCTYPE(None, handle, handle, c_int, handle)  # context, info, is_end, user data
OnEvent = CFUNCTYPE(None, handle, c_int, c_uint32, handle)  # context, kind, index, user data

_FUNCTIONS: dict[str, tuple[Any, ...]] = {  # the result's type, then the arguments'
    "mainloop_new": (handle,),
    "mainloop_get_api": (handle, handle),
    "mainloop_prepare": (c_int, handle, c_int),
    "mainloop_poll": (c_int, handle),
    "mainloop_dispatch": (c_int, handle),
    "mainloop_free": (None, handle),
    "context_new": (handle, handle, c_char_p),
    "context_connect": (c_int, handle, c_char_p, c_int, handle),
    "context_get_state": (c_int, handle),
    "context_errno": (c_int, handle),
    "context_get_source_info_list": (handle, handle, OnInfo, handle),
    "context_get_source_info_by_name": (handle, handle, c_char_p, OnInfo, handle),
    "context_get_source_output_info_list": (handle, handle, OnInfo, handle),
    "context_set_subscribe_callback": (None, handle, OnEvent, handle),
    "context_subscribe": (handle, handle, c_int, handle, handle),
    "context_disconnect": (None, handle),
    "context_unref": (None, handle),
    "operation_cancel": (None, handle),
    "operation_unref": (None, handle),
    "proplist_gets": (c_char_p, handle, c_char_p),
    "stream_new": (handle, handle, c_char_p, POINTER(SampleSpec), POINTER(ChannelMap)),
    "stream_connect_record": (c_int, handle, c_char_p, POINTER(BufferSizes), c_int),
    "stream_get_state": (c_int, handle),
    "stream_peek": (c_int, handle, POINTER(handle), POINTER(c_size_t)),
    "stream_drop": (c_int, handle),
    "stream_unref": (None, handle),
    "strerror": (c_char_p, c_int),
}
_BLOCKING = ("mainloop_poll", "context_connect")  # only these release the GIL: regaining it is slow


@functools.cache
def load() -> Any:
    """Return the functions, named without their `pa_`; or None where there is no libpulse."""
    if sys.platform != "linux":
        return None
    try:
        releasing_gil, holding_gil = ctypes.CDLL("libpulse.so.0"), ctypes.PyDLL("libpulse.so.0")
    except OSError:
        return None
    for name, (result, *arguments) in _FUNCTIONS.items():
        function = getattr(releasing_gil if name in _BLOCKING else holding_gil, f"pa_{name}")
        function.restype, function.argtypes = result, arguments
        setattr(holding_gil, name, function)
    return holding_gil
