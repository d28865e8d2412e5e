"""Converters for command-line values. Each refusal suggests a value that works."""

import math
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from pathlib import Path

from app.resource_tables import find_name, instruments, parse_tuning, with_strings
from app.session.settings.values import (
    PICTURE_SIDE_RANGE,
    load_settings,
    parse_picture_size,
    settings_path,
)
from app.session.tuning.piano_store import PianoStore
from app.text_format import LONGEST_TITLE
from dspcore import Tuning
from dspcore.fourier.spectrum import FFT_SIZES
from dspcore.fourier.windows import WINDOWS
from dspcore.melody.meant import KeyChoice, parse_key_choice
from dspcore.music.notes import A4_RANGE_HZ

_LONGEST_S = 2_000_000  # 23 days: Qt's timers count milliseconds in 31 bits


def make_parser(name: str) -> ArgumentParser:
    # An abbreviation that works today would break when a flag is added.
    return ArgumentParser(name, formatter_class=RawDescriptionHelpFormatter, allow_abbrev=False)


def _number(text: str, low: float, high: float, wanted: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        raise ArgumentTypeError(f"expected {wanted}; got {text!r}")
    return value


def _whole(text: str, low: float, high: float, wanted: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"expected {wanted}; got {text!r}")
    return int(_number(text, low, high, wanted))


def seconds(text: str) -> float:
    return _number(text, 0, _LONGEST_S, f"0 to {_LONGEST_S} seconds, such as 2.5")


def a4_hz(text: str) -> float:
    low, high = A4_RANGE_HZ
    return _number(text, low, high, f"{low:g} to {high:g} Hz, such as 442")


def key(text: str) -> KeyChoice:
    try:
        return parse_key_choice(text)
    except ValueError as error:
        raise ArgumentTypeError(f"{error}, or auto or none") from None


def channel(text: str) -> int:
    return _whole(text, 1, 1e6, "a channel counting from 1")


def jobs(text: str) -> int:
    return _whole(text, 1, 1e6, "a number of files, such as 2")


def channel_or_all(text: str) -> int | str:
    return text if text == "all" else _whole(text, 1, 1e6, "a channel counting from 1, or all")


def fft_size(text: str) -> int:
    low, high = FFT_SIZES[0], FFT_SIZES[-1]
    return _whole(text, low, high, f"{low} to {high} samples, such as 8192")


def frequency_hz(text: str) -> float:
    return _number(text, 0, 1e6, "a frequency in Hz, such as 4000")


def size(text: str, *, least: int = PICTURE_SIDE_RANGE[0]) -> tuple[int, int]:
    try:
        return parse_picture_size(text, least=least)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def window(text: str) -> str:
    if name := find_name(text, WINDOWS):
        return name
    raise ArgumentTypeError(f"expected one of {', '.join(WINDOWS)}; got {text!r}")


def instrument(text: str) -> Tuning:
    """Return a built-in instrument, a tuning or piano saved in the window, or strings as typed."""
    if name := find_name(text, instruments()):
        return Tuning(strings=instruments()[name][1])
    own, store = load_settings(settings_path())[0].own_tunings, PianoStore(settings_path())
    if text not in own and (piano := store.find(text)):
        if not piano.stretch:
            raise ArgumentTypeError(f"{piano.name} has no targets yet; measure it in the Tuner")
        return Tuning(stretch=piano.stretch)
    try:
        return with_strings(Tuning(), parse_tuning(own.get(text, text)))
    except ValueError:
        names = ", ".join([*instruments(), *own, *store.pianos])
        unread = f" ({store.problems[0]})" if store.problems else ""
        raise ArgumentTypeError(
            f'expected {names}, or notes as "D2 A2" or, with cents, "D2 A2-4"; got {text!r}{unread}'
        ) from None


def _with_suffix(text: str, suffixes: tuple[str, ...]) -> Path:
    if Path(text).suffix.lower() not in suffixes:
        raise ArgumentTypeError(f"expected a name ending in {' or '.join(suffixes)}; got {text!r}")
    return Path(text)


def picture_or_midi_path(text: str) -> Path:
    return _with_suffix(text, (".png", ".svg", ".mid"))


def wav_path(text: str) -> Path:
    return _with_suffix(text, (".wav",))


def snapshot_path(text: str) -> Path:
    return _with_suffix(text, (".png", ".svg", ".csv", ".txt"))


def spectrogram_path(text: str) -> Path:
    return _with_suffix(text, (".png", ".svg", ".npz", ".csv"))


def title(text: str) -> str:
    if len(text) > LONGEST_TITLE:
        raise ArgumentTypeError(f"it has {len(text)} letters; use up to {LONGEST_TITLE}")
    return " ".join(text.split())
