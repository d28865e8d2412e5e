"""The flags of every command, and the module that each command runs."""

import importlib
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from app import __version__
from app.cli import argument_types
from app.cli.wildcards import expand_wildcards
from app.formats import chords, frames, intonation, measurement
from app.session.settings.values import VIEWS
from dspcore import SpectrumSettings
from dspcore.fourier.windows import WINDOWS
from dspcore.music.notes import A4_HZ

_COMMANDS_HELP = """other commands (each takes --help):
  tonescope devices              list the sound inputs
  tonescope analyze FILE...      print the notes in sound files
  tonescope chords FILE...       print the chords that were played
  tonescope intonation FILE...   print how in tune each note of a tune was
  tonescope measure FILE...      print levels, tones, distortion, noise and bands
  tonescope snapshot FILE -o OUT save a file's spectrum as a picture or as data
  tonescope spectrogram FILE... -o OUT
                                 save whole files' spectrograms as pictures or as data
  tonescope menu add|remove      put Tonescope in the menu of a Linux desktop, or take it out"""


def _add_files(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument(
        "--jobs",
        type=argument_types.jobs,
        metavar="N",
        help="work on at most this many files at once (default: one for each core)",
    )


def _add_channel(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--channel",
        type=argument_types.channel,
        metavar="N",
        help="analyse this channel, counting from 1 (default: the loudest)",
    )


def _add_a4(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--a4", type=argument_types.a4_hz, default=A4_HZ, metavar="HZ", help="default: 440"
    )


def _add_picture_or_midi(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=argument_types.picture_or_midi_path,
        metavar="OUT.png|svg|mid",
        help="save a picture or the notes too; {name} in it stands for each file's name",
    )


def _live(parser: ArgumentParser) -> None:
    parser.description = "A real-time spectrum analyzer and tuner."
    parser.epilog = _COMMANDS_HELP
    add = parser.add_argument
    add("--version", action="version", version=f"tonescope {__version__}")
    source = parser.add_mutually_exclusive_group().add_argument
    source("file", nargs="?", metavar="FILE", help="play this file instead of the microphone")
    source("--device", metavar="NAME", help="an input from `tonescope devices`; a part will do")
    source("--demo", action="store_true", help="analyse a synthesized piece")
    _add_channel(parser)
    add("--view", choices=VIEWS, help="the view to open (default: the last one used)")
    add("--present", action="store_true", help="start in presentation mode")
    add("--save-power", action="store_true", help="draw 30 frames a second, as on a battery")
    add("--size", type=argument_types.size, metavar="WxH", help="the window's size")
    add("--record", type=argument_types.wav_path, metavar="OUT.wav", help="record from the start")
    add(
        "--quit-after",
        type=argument_types.seconds,
        metavar="SECONDS",
        help="quit this long after the first drawn frame",
    )
    add("--stats", metavar="OUT.json", help="write the diagnostics on exit")


def _devices(parser: ArgumentParser) -> None:
    parser.description = "List the sound inputs."


def _analyze(parser: ArgumentParser) -> None:
    parser.description = "Print the notes in sound files."
    add = parser.add_argument
    _add_files(parser)
    add("--format", choices=frames.FORMATS, default="table", help="default: table")
    _add_a4(parser)
    add(
        "--instrument",
        type=argument_types.instrument,
        default="chromatic",
        metavar="NAME",
        help='read pitches against guitar, violin, ..., a saved piano, or "D2 A2 D3"',
    )
    _add_channel(parser)


def _chords(parser: ArgumentParser) -> None:
    parser.description = "Print the chords that were played, with their notes and levels."
    add = parser.add_argument
    _add_files(parser)
    add("--format", choices=chords.FORMATS, default="table", help="default: table")
    _add_picture_or_midi(parser)
    _add_a4(parser)
    _add_channel(parser)


def _intonation(parser: ArgumentParser) -> None:
    parser.description = "Print how in tune each note of a sung or played tune was."
    add = parser.add_argument
    _add_files(parser)
    add("--format", choices=intonation.FORMATS, default="table", help="default: table")
    _add_picture_or_midi(parser)
    add("--title", type=argument_types.title, default="", metavar="TEXT", help="of a picture")
    add(
        "--key",
        type=argument_types.key,
        default="auto",
        metavar='auto|none|"F major"',
        help="the key that the notes are named in; default: auto, which finds it",
    )
    _add_a4(parser)
    _add_channel(parser)


def _measure(parser: ArgumentParser) -> None:
    parser.description = "Print the levels, tones, distortion, noise and bands of sound files."
    add = parser.add_argument
    _add_files(parser)
    add("--format", choices=measurement.FORMATS, default="table", help="default: table")
    time = partial(add, type=argument_types.seconds, metavar="SECONDS")
    time("--from", dest="from_s", default=0.0, help="default: the start")
    time("--to", dest="to_s", help="default: the end")
    _add_channel(parser)
    add("--calibration", type=Path, metavar="FILE", help="the microphone's calibration file")


def _snapshot(parser: ArgumentParser) -> None:
    parser.description = "Save a file's spectrum as a picture or as data."
    add, default = parser.add_argument, SpectrumSettings()
    add("file", metavar="FILE")
    add(
        "-o",
        "--output",
        type=argument_types.snapshot_path,
        required=True,
        metavar="OUT.png|svg|csv|txt",
    )
    add(
        "--at",
        type=argument_types.seconds,
        metavar="SECONDS",
        help="default: average the whole file",
    )
    add(
        "--fft-size",
        type=argument_types.fft_size,
        default=default.size,
        metavar="N",
        help=f"default: {default.size}",
    )
    add("--window", type=argument_types.window, default=default.window, help=", ".join(WINDOWS))
    add("--density", action="store_true", help="in dBFS/Hz: a picture's axis, or a CSV column")
    add("--size", type=argument_types.size, default=(1600, 900), metavar="WxH", help="of a picture")
    add("--theme", choices=("light", "dark"), default="light", help="of a picture")
    add("--title", type=argument_types.title, default="", metavar="TEXT", help="of a picture")
    add("--reference", type=Path, metavar="CURVE", help="a CSV or TXT to compare the spectrum with")
    add(
        "--channel",
        type=argument_types.channel_or_all,
        metavar="N|all",
        help="analyse this channel, counting from 1, or draw each (default: the loudest)",
    )


def _spectrogram(parser: ArgumentParser) -> None:
    parser.description = "Save the spectrograms of sound files as pictures or as data."
    add = parser.add_argument
    _add_files(parser)
    add(
        "-o",
        "--output",
        type=argument_types.spectrogram_path,
        required=True,
        metavar="OUT.png|svg|npz|csv",
        help="{name} in it stands for each file's name",
    )
    add(
        "--size",
        type=partial(argument_types.size, least=1),
        default=(1600, 900),
        metavar="WxH",
        help="a picture's pixels, or the data's times and frequencies "
        "(default: 1600x900; at most 8192 a side and 4096x4096 in all)",
    )
    time = partial(add, type=argument_types.seconds, metavar="SECONDS")
    time("--from", dest="from_s", default=0.0, help="default: the start")
    time("--to", dest="to_s", help="default: the end")
    frequency = partial(add, type=argument_types.frequency_hz, metavar="HZ")
    frequency("--low", dest="low_hz", default=20.0, help="default: 20")
    frequency(
        "--high",
        dest="high_hz",
        help="default: 20000; Nyquist if that is lower, or --low is higher",
    )
    add("--linear", action="store_true", help="a linear frequency axis (default: logarithmic)")
    add(
        "--fft-size",
        type=argument_types.fft_size,
        metavar="N",
        help="the plain transform of this size (default: the sharp, reassigned one)",
    )
    add("--theme", choices=("light", "dark"), default="light", help="of a picture")
    _add_channel(parser)


def _menu(parser: ArgumentParser) -> None:
    parser.description = "Put Tonescope in the menu of a Linux desktop, or take it out."
    parser.add_argument("action", choices=("add", "remove"))


_COMMANDS = {
    "devices": _devices,
    "analyze": _analyze,
    "chords": _chords,
    "intonation": _intonation,
    "measure": _measure,
    "snapshot": _snapshot,
    "spectrogram": _spectrogram,
    "menu": _menu,
}


def load_command(argv: Sequence[str]) -> Callable[[], int]:
    """Parse the flags and import their command. The result runs it and returns its status."""
    words = list(argv)
    command = words.pop(0) if words and words[0] in _COMMANDS else ""
    parser = argument_types.make_parser(f"tonescope {command}".strip())
    _COMMANDS.get(command, _live)(parser)
    args = parser.parse_args(words)
    if sys.platform == "win32":
        expand_wildcards(args)
    module = importlib.import_module(f"app.cli.{command or 'live'}")
    return partial(module.run, args)
