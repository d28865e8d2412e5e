"""Note events as a Standard MIDI File."""

import struct
from collections.abc import Iterable

from dspcore import NoteEvent

_TICKS_PER_BEAT = 500
_MICROSECONDS_PER_BEAT = 500_000  # 120 beats a minute, so that a tick is a millisecond
_TICKS_PER_S = _TICKS_PER_BEAT * 1_000_000 // _MICROSECONDS_PER_BEAT
_NOTE_OFF, _NOTE_ON = 0x80, 0x90
_USUAL_VELOCITY, _LOUDEST_VELOCITY = 80, 112
_VELOCITY_DECADE_DB = 40  # General MIDI synthesizers make the amplitude the velocity's square
_KEYS = range(128)
_SET_TEMPO, _MARKER, _END_OF_TRACK = b"\xff\x51\x03", b"\xff\x06", b"\xff\x2f\x00"


def midi_file(events: Iterable[NoteEvent], markers: Iterable[tuple[float, str]] = ()) -> bytes:
    """Return one track of the notes at concert pitch and at their own times, without cents.

    `markers` are times, each with its text.
    """
    notes = [event for event in events if event.midi in _KEYS]
    levels_dbfs = (note.level_dbfs for note in notes if note.level_dbfs is not None)
    loudest_dbfs = max(levels_dbfs, default=0.0)
    messages = [(_tick(time_s), _MARKER + _counted(text)) for time_s, text in markers]
    for note in notes:
        start, velocity = _tick(note.start_s), _velocity(note, loudest_dbfs)
        end = max(_tick(note.end_s), start + 1)
        messages.append((start, bytes((_NOTE_ON, note.midi, velocity))))
        messages.append((end, bytes((_NOTE_OFF, note.midi, _USUAL_VELOCITY))))
    track, now = bytearray(_quantity(0) + _SET_TEMPO + _MICROSECONDS_PER_BEAT.to_bytes(3)), 0
    for tick, message in sorted(messages):  # at one tick, a note ends before the next begins
        track += _quantity(tick - now) + message
        now = tick
    track += _quantity(0) + _END_OF_TRACK
    header = struct.pack(">4sIHHH", b"MThd", 6, 0, 1, _TICKS_PER_BEAT)  # format 0, one track
    return header + struct.pack(">4sI", b"MTrk", len(track)) + track


def _tick(time_s: float) -> int:
    return max(round(time_s * _TICKS_PER_S), 0)


def _velocity(note: NoteEvent, loudest_dbfs: float) -> int:
    """The levels are relative, since the microphone's gain is no part of the playing."""
    if note.level_dbfs is None:
        return _USUAL_VELOCITY
    share = 10 ** ((note.level_dbfs - loudest_dbfs) / _VELOCITY_DECADE_DB)
    return max(round(_LOUDEST_VELOCITY * share), 1)


def _counted(text: str) -> bytes:
    encoded = text.encode()
    return _quantity(len(encoded)) + encoded


def _quantity(value: int) -> bytes:
    """Return a variable-length quantity: seven bits a byte, and a top bit if more follow."""
    groups = [value & 0x7F]
    while value := value >> 7:
        groups.append(value & 0x7F | 0x80)
    return bytes(reversed(groups))
