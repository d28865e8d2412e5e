"""Note events as a Standard MIDI File."""

import struct
from collections.abc import Iterable

from dspcore import NoteEvent

_TICKS_PER_BEAT = 500
_MICROSECONDS_PER_BEAT = 500_000  # 120 beats a minute, so that a tick is a millisecond
_TICKS_PER_S = _TICKS_PER_BEAT * 1_000_000 // _MICROSECONDS_PER_BEAT
_NOTE_OFF, _NOTE_ON, _VELOCITY = 0x80, 0x90, 80
_KEYS = range(128)
_SET_TEMPO, _END_OF_TRACK = b"\xff\x51\x03", b"\xff\x2f\x00"


def midi_file(events: Iterable[NoteEvent]) -> bytes:
    """Return one track of the notes at concert pitch and at their own times, without cents."""
    messages = sorted(  # at one tick, a note ends before the next begins
        (round(time_s * _TICKS_PER_S), status, event.midi)
        for event in events
        if event.midi in _KEYS
        for time_s, status in ((event.start_s, _NOTE_ON), (event.end_s, _NOTE_OFF))
    )
    track, now = bytearray(_quantity(0) + _SET_TEMPO + _MICROSECONDS_PER_BEAT.to_bytes(3)), 0
    for tick, status, key in messages:
        track += _quantity(tick - now) + bytes((status, key, _VELOCITY))
        now = tick
    track += _quantity(0) + _END_OF_TRACK
    header = struct.pack(">4sIHHH", b"MThd", 6, 0, 1, _TICKS_PER_BEAT)  # format 0, one track
    return header + struct.pack(">4sI", b"MTrk", len(track)) + track


def _quantity(value: int) -> bytes:
    """Return a variable-length quantity: seven bits a byte, and a top bit if more follow."""
    groups = [value & 0x7F]
    while value := value >> 7:
        groups.append(value & 0x7F | 0x80)
    return bytes(reversed(groups))
