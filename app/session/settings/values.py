"""What the user chose, and the versioned JSON file that remembers it."""

import json
import os
import re
from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from app.errors import UserError
from app.formats.calibration import from_stored
from app.resource_tables import (
    CHROMATIC,
    PIANO,
    REEDS,
    OpenString,
    bowed_instruments,
    parse_strings,
    parse_tuning,
    temperaments,
    with_strings,
    written_strings,
)
from app.storage import config_folder, numbered, read_text, write_atomically
from dspcore.fourier.spectrum import FFT_SIZES, OVERLAPS, PADDINGS, SpectrumSettings
from dspcore.fourier.windows import WINDOWS
from dspcore.measure.scaling import BARS, SMOOTHINGS, TILTS_DB
from dspcore.measure.weighting import WEIGHTINGS
from dspcore.melody.intonation import TOLERANCE_CENTS
from dspcore.music import keys
from dspcore.music.notes import A4_HZ, A4_RANGE_HZ, LANGUAGES, Naming
from dspcore.music.temperaments import EQUAL, Scale
from dspcore.music.tuning import Tuning

FORMAT_VERSION = 1
VIEWS = ("analyzer", "tuner", "explain")
THEMES = ("dark", "light")
POWER_SAVINGS = ("off", "on", "auto")  # the last means on a battery
PICTURE_SIDE_RANGE = (200, 8192)
TOLERANCE_RANGE_CENTS = (0.1, 25.0)
TONE_VOLUME_RANGE_DB = (-48, 0)
MELODY_TOLERANCE_RANGE_CENTS = (1.0, 50.0)
MELODY_KEYS = ("auto", "none", *map(str, keys.KEYS))
CAPO_FRETS = range(13)  # 0 is no capo
SPANS_MS = (2, 5, 10, 20, 50, 100, 200, 500, 1000)
SINCE_RESET_S = 1e9  # an average with so long a time constant forgets nothing
AVERAGES_S = (0.0, 0.1, 0.5, 2.0, 10.0, SINCE_RESET_S)
SPECTROGRAM_SPANS_S = (3, 6, 12, 30)
SOLOS = ("", "waveform", "spectrum", "spectrogram", "measure")  # the panel with the whole view
LEVEL_TOP_RANGE_DBFS, LEVEL_SPAN_RANGE_DB = (-190.0, 60.0), (2.0, 200.0)
COLOUR_SPAN_RANGE_DB = (10.0, 160.0)
# Every setting is saved, so a file that holds one of these says that the user never changed it.
_EARLIER_DEFAULTS = {"panel_heights": [0.21, 0.56, 0.23], "file_panel_heights": [0.16, 0.38, 0.46]}
_FARTHEST_PX = 1 << 20
_LIMIT_BYTES = 4 << 20

Check = Callable[[Any], bool]


def _setting(default: Any, check: Check = lambda _: True) -> Any:
    if isinstance(default, dict | list):
        return field(default_factory=default.copy, metadata={"check": check})
    return field(default=default, metadata={"check": check})


def _one_of(choices: Collection[object]) -> Check:
    return lambda value: value in choices


def _between(low: float, high: float) -> Check:
    return lambda value: low <= value <= high


def _shares(count: int) -> Check:
    return lambda shares: len(shares) == count and all(0 < share <= 2 for share in shares)


def _is_place(place: list[int]) -> bool:
    return len(place) in (0, 2) and all(type(n) is int and abs(n) < _FARTHEST_PX for n in place)


def _are_paths(paths: list[str]) -> bool:
    return all(type(path) is str and "\0" not in path for path in paths)


@dataclass(frozen=True)
class Settings:
    """Every field is a key of the settings file, so none may be renamed without a migration.

    A new field is a new remembered setting. Its default gives its type, which JSON must hold.
    """

    theme: str = _setting("dark", _one_of(THEMES))
    view: str = _setting("analyzer", _one_of(VIEWS))
    save_power: str = _setting("auto", _one_of(POWER_SAVINGS))
    window_width: int = _setting(1280, _between(*PICTURE_SIDE_RANGE))
    window_height: int = _setting(720, _between(*PICTURE_SIDE_RANGE))
    window_place: list[int] = _setting([], _is_place)  # noqa: RUF009 - x and y, once it is known
    window_maximized: bool = _setting(False)
    # The input is remembered by name: indices change on replugging. Empty is the system's default.
    device_name: str = _setting("")
    device_host: str = _setting("")
    channel: int = _setting(0, _between(0, 1024))  # 0 follows the loudest
    all_channels: bool = _setting(False)  # the spectrum has a curve for each

    fft_size: int = _setting(SpectrumSettings.size, _one_of(FFT_SIZES))
    window: str = _setting(SpectrumSettings.window, _one_of(WINDOWS))
    overlap: float = _setting(SpectrumSettings.overlap, _one_of(OVERLAPS))
    padding: int = _setting(SpectrumSettings.padding, _one_of(PADDINGS))
    average_s: float = _setting(0.0, _one_of(AVERAGES_S))
    peak_hold: bool = _setting(False)
    show_difference: bool = _setting(False)  # from the reference curve
    log_axis: bool = _setting(True)
    note_ticks: bool = _setting(False)
    span_ms: int = _setting(20, _one_of(SPANS_MS))
    auto_gain: bool = _setting(True)
    show_note: bool = _setting(True)
    show_waveform: bool = _setting(True)
    show_spectrum: bool = _setting(True)
    show_spectrogram: bool = _setting(True)
    show_chords: bool = _setting(True)
    show_piano_roll: bool = _setting(False)
    show_keys: bool = _setting(True)
    show_measure: bool = _setting(False)
    show_settings: bool = _setting(False)
    solo: str = _setting("", _one_of(SOLOS))
    panel_heights: list[float] = _setting([0.148, 0.572, 0.28], _shares(3))  # noqa: RUF009
    file_panel_heights: list[float] = _setting([0.148, 0.512, 0.34], _shares(3))  # noqa: RUF009
    panel_widths: list[float] = _setting([0.77, 0.23], _shares(2))  # noqa: RUF009
    weighting: str = _setting("Z", _one_of(WEIGHTINGS))
    density: bool = _setting(False)
    smoothing: int = _setting(0, _one_of(SMOOTHINGS))
    bars: int = _setting(0, _one_of(BARS))
    tilt_db: float = _setting(0.0, _one_of(TILTS_DB))
    interpolate: bool = _setting(True)
    steady_noise: bool = _setting(True)
    from_first_bin: bool = _setting(False)
    level_top_dbfs: float = _setting(0.0, _between(*LEVEL_TOP_RANGE_DBFS))
    level_span_db: float = _setting(120.0, _between(*LEVEL_SPAN_RANGE_DB))
    mark_peaks: bool = _setting(True)
    marker_harmonics: bool = _setting(False)
    spectrogram_s: int = _setting(12, _one_of(SPECTROGRAM_SPANS_S))
    sharp_spectrogram: bool = _setting(True)
    shade_top_dbfs: float = _setting(-10.0, _between(-140, 10))
    shade_span_db: float = _setting(90.0, _between(*COLOUR_SPAN_RANGE_DB))
    pitch_line: bool = _setting(False)
    calibrations: dict[str, dict[str, Any]] = _setting(  # noqa: RUF009
        {}, lambda stored: all(map(from_stored, stored.values()))
    )
    show_diagnostics: bool = _setting(False)

    a4_hz: float = _setting(A4_HZ, _between(*A4_RANGE_HZ))
    tolerance_cents: float = _setting(3.0, _between(*TOLERANCE_RANGE_CENTS))
    instrument: str = _setting(CHROMATIC)  # built in, PIANO, REEDS, or a key of own_tunings
    piano: str = _setting("")  # the name of a saved one
    own_tunings: dict[str, str] = _setting(  # noqa: RUF009 - _setting makes a field
        {}, lambda tunings: all(map(parse_strings, tunings.values()))
    )
    capo: int = _setting(0, _one_of(CAPO_FRETS))
    pure_fifths: bool = _setting(True)  # between a bowed instrument's strings
    show_strobe: bool = _setting(True)
    show_beats: bool = _setting(False)  # with instruments other than pianos and reeds
    show_melody: bool = _setting(False)  # in the Tuner, in place of the needle
    melody_key: str = _setting("auto", lambda text: text in MELODY_KEYS)
    melody_line: bool = _setting(True)
    melody_tolerance_cents: float = _setting(
        TOLERANCE_CENTS, _between(*MELODY_TOLERANCE_RANGE_CENTS)
    )
    tone_volume_db: int = _setting(-18, _between(*TONE_VOLUME_RANGE_DB))
    tone_fifth: bool = _setting(False)  # the reference tone has its fifth above it, as a drone
    headphones: bool = _setting(False)  # the microphone does not hear the reference tone
    temperament: str = _setting("equal")  # built in, or a key of own_scales
    own_scales: dict[str, list[float]] = _setting(  # noqa: RUF009
        {}, lambda scales: all(Scale(name, tuple(cents)) for name, cents in scales.items())
    )
    root: int = _setting(0, _between(0, 11))
    transpose: int = _setting(0, _between(0, 11))
    flats: bool = _setting(False)
    language: str = _setting("english", _one_of(LANGUAGES))

    folder: str = _setting("", lambda path: "\0" not in path)  # empty is ~/Tonescope
    recent_files: list[str] = _setting([], _are_paths)  # noqa: RUF009 - the newest first
    record_float: bool = _setting(False)
    picture_width: int = _setting(1600, _between(*PICTURE_SIDE_RANGE))
    picture_height: int = _setting(900, _between(*PICTURE_SIDE_RANGE))
    picture_theme: str = _setting("light", _one_of(THEMES))

    @property
    def spectrum(self) -> SpectrumSettings:
        return SpectrumSettings(
            size=self.fft_size, window=self.window, overlap=self.overlap, padding=self.padding
        )

    @property
    def plain_spectrogram(self) -> SpectrumSettings | None:
        """The plain transform, if it is chosen. Its overlap follows from the columns' length."""
        if self.sharp_spectrogram:
            return None
        return SpectrumSettings(size=self.fft_size, window=self.window, padding=self.padding)

    @property
    def colour_range_dbfs(self) -> tuple[float, float]:
        return self.shade_top_dbfs - self.shade_span_db, self.shade_top_dbfs

    def shows(self, panel: str) -> bool:
        """Is this one of the Analyzer's panels on screen?"""
        return self.solo == panel if self.solo else bool(getattr(self, f"show_{panel}"))

    @property
    def keeps_spectrogram(self) -> bool:
        """Its history is kept also while another panel has the whole view."""
        return self.show_spectrogram or self.solo == "spectrogram"

    @property
    def charts(self) -> bool:
        """Whether chords and notes are wanted. Both are drawn with the Analyzer's spectrogram."""
        is_wanted = self.show_chords or self.show_piano_roll
        return is_wanted and self.keeps_spectrogram and self.view == "analyzer"

    @property
    def in_melody(self) -> bool:
        return self.view == "tuner" and self.show_melody

    @property
    def uses_instrument(self) -> bool:
        """Only the Tuner reads against an instrument's strings or keys, and not in a melody."""
        return self.view == "tuner" and not self.show_melody

    @property
    def naming(self) -> Naming:
        """A transposition renames neither an instrument's strings nor a piano's keys."""
        if not self.uses_instrument or not (self.strings_text or self.instrument == PIANO):
            return Naming(self.language, self.flats, self.transpose)
        spelled = tuple((one.midi, one.flat) for one in self.strings if one.flat is not None)
        return Naming(self.language, self.flats, spelled=spelled)

    @property
    def is_bowed(self) -> bool:
        return self.instrument in bowed_instruments()

    @property
    def always_beats(self) -> bool:
        """Whether the instrument is one that is tuned by its beats."""
        return self.instrument in (PIANO, REEDS)

    @property
    def beats_visible(self) -> bool:
        """One string beats too, with itself or in sympathy, which would only puzzle a guitarist."""
        return self.always_beats or self.show_beats

    @property
    def strings_text(self) -> str:
        """The instrument's strings as they were written."""
        return self.own_tunings.get(self.instrument, written_strings().get(self.instrument, ""))

    @property
    def strings(self) -> tuple[OpenString, ...]:
        """The instrument's strings as they sound with the capo."""
        written = parse_tuning(self.strings_text) if self.strings_text else ()
        return tuple(string._replace(midi=string.midi + self.capo) for string in written)

    @property
    def tuning(self) -> Tuning:
        if self.temperament in self.own_scales:
            scale = Scale(self.temperament, tuple(self.own_scales[self.temperament]))
        else:
            scale = temperaments().get(self.temperament, EQUAL)
        return with_strings(Tuning(a4_hz=self.a4_hz, scale=scale, root=self.root), self.strings)

    @property
    def output_folder(self) -> Path:
        return Path(os.path.expanduser(self.folder or "~/Tonescope"))


# The settings that the user chooses. The others note where the window is and what was opened.
CHOSEN_KEYS = tuple(
    item.name for item in fields(Settings) if not item.name.startswith(("window_", "recent_"))
)


def parse_picture_size(text: str, *, least: int = PICTURE_SIDE_RANGE[0]) -> tuple[int, int]:
    """Read a width and a height written as "1280x720"."""
    low, high = least, PICTURE_SIDE_RANGE[1]
    match = re.fullmatch(r"(\d{1,5})[xX×](\d{1,5})", text)
    if not match or not all(low <= int(side) <= high for side in match.groups()):
        raise ValueError(f"expected {low} to {high} pixels a side, as 1280x720; got {text!r}")
    return int(match[1]), int(match[2])


def settings_path() -> Path:
    return config_folder() / "settings.json"


def load_settings(path: Path) -> tuple[Settings, str | None]:
    """Return what is usable in the file, and what was wrong with the rest, if anything."""
    if not os.path.exists(path):
        return Settings(), None
    try:
        stored = json.loads(read_text(path, limit_bytes=_LIMIT_BYTES))
    except (UserError, ValueError, RecursionError):
        stored = None
    if not isinstance(stored, dict):
        return Settings(), "The settings file is unreadable, so the defaults apply."
    version = stored.pop("version", None)
    for key, default in _EARLIER_DEFAULTS.items():
        if stored.get(key) == default:
            del stored[key]
    checks = {item.name: item.metadata["check"] for item in fields(Settings)}
    defaults = asdict(Settings())
    usable = {
        key: value
        for key, value in stored.items()
        if key in checks and _passes(value, defaults[key], checks[key])
    }
    if usable.get("instrument") in bowed_instruments():
        usable.setdefault("pure_fifths", False)  # a file older than this key keeps its targets
    problem = None
    if isinstance(version, int) and version > FORMAT_VERSION:
        problem = "The settings come from a newer Tonescope; those that this one knows apply."
    elif rejected := [key for key in stored if key not in usable]:
        problem = f"Some settings are unusable ({', '.join(rejected)[:80]}), so defaults apply."
    return Settings(**usable), problem


def _passes(value: object, default: object, check: Check) -> bool:
    whole_for_float = type(value) is int and type(default) is float
    try:
        return (type(value) is type(default) or whole_for_float) and check(value)
    except (ValueError, TypeError, AttributeError, OverflowError):
        return False


def keep_copy(path: Path) -> Path:
    """Copy a settings file that was not wholly understood, before it is saved over."""
    data = path.read_bytes()
    names = numbered(path.with_stem(f"{path.stem}-kept"))
    copy = next(name for name in names if not name.exists() or name.read_bytes() == data)
    write_atomically(copy, data)
    return copy


def save_settings(settings: Settings, path: Path) -> None:
    text = json.dumps({"version": FORMAT_VERSION, **asdict(settings)}, indent=2)
    write_atomically(path, text.encode() + b"\n")
