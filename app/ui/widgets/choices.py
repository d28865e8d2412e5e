"""The settings that are picked from a list, as menus and combo boxes offer them."""

from dataclasses import replace

from app.session.settings import AVERAGES_S, SPANS_MS, THEMES, Settings
from app.tables import instruments, temperaments
from app.ui.widgets.controls import Choice, Options
from app.words import window_title
from dspcore.fourier.spectrum import FFT_SIZES, OVERLAPS, PADDINGS
from dspcore.fourier.windows import WINDOWS


def _fixed(key: str, title: str, options: Options) -> Choice:
    return Choice(key, title, lambda _: options)


def _instruments(settings: Settings) -> Options:
    titles = {name: title for name, (title, _) in instruments().items()}
    return list((titles | {name: name for name in settings.own_tunings}).items())


def _temperaments(settings: Settings) -> Options:
    titles = {name: scale.name for name, scale in temperaments().items()}
    return list((titles | {name: name for name in settings.own_scales}).items())


def _roots(settings: Settings) -> Options:
    sounding = replace(settings.naming, transpose=0)
    return [(root, f"on {sounding.pitch_class(root)}") for root in range(12)]


def _transpositions(settings: Settings) -> Options:
    sounding = replace(settings.naming, transpose=0, flats=True)
    keys = [(steps, f"Instrument in {sounding.pitch_class(-steps)}") for steps in range(1, 12)]
    return [(0, "Concert pitch"), *keys]


_THEMES = [(name, name.title()) for name in THEMES]

THEME = _fixed("theme", "&Theme", _THEMES)
PICTURE_THEME = _fixed("picture_theme", "Picture &theme", _THEMES)
RECORD_FORMAT = _fixed(
    "record_float", "Recording for&mat", [(False, "24-bit"), (True, "32-bit float")]
)
FFT_SIZE = _fixed("fft_size", "FFT &size", [(size, f"FFT {size}") for size in FFT_SIZES])
WINDOW = _fixed("window", "&Window", [(name, window_title(name)) for name in WINDOWS])
OVERLAP = _fixed("overlap", "&Overlap", [(share, f"{share * 100:.3g}%") for share in OVERLAPS])
PADDING = _fixed("padding", "Zero-&padding", [(n, f"× {n}" if n > 1 else "None") for n in PADDINGS])
AVERAGE = _fixed(
    "average_s", "&Averaging", [(s, f"Average {s:g} s" if s else "No average") for s in AVERAGES_S]
)
SPAN = _fixed("span_ms", "Waveform spa&n", [(ms, f"{ms} ms") for ms in SPANS_MS])
INSTRUMENT = Choice("instrument", "&Instrument", _instruments)
TEMPERAMENT = Choice("temperament", "T&emperament", _temperaments)
ROOT = Choice("root", "Temperament's &root", _roots)
TRANSPOSE = Choice("transpose", "Trans&position", _transpositions)
ACCIDENTALS = _fixed("flats", "&Accidentals", [(False, "Sharps"), (True, "Flats")])
LANGUAGE = _fixed(
    "language",
    "Note &names",
    [
        ("english", "English (A B C)"),
        ("german", "German (A H C)"),
        ("solfege", "Solfège (La Si Do)"),
    ],
)
