"""What each step says, checked against the marks that it draws and the samples that were heard.

Nothing here calls the talk's own checks. Each check returns True if the step makes its claim and
False if it has fallen back on other words, and fails if the picture denies what is said. A slide
that calls itself a made example is held against the built-in sound.
"""

import re
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pytest import approx
from scipy.signal import find_peaks

from app.session.talk.built_in import built_in_moment
from app.ui.explain.lesson import Lesson
from app.ui.explain.script import STEPS
from dspcore.music.notes import note_name
from tests.app.ui.explain.marks import Seen, cycles, likeness, numbers, share_copied

CHECKS = {}
MAIN_PATH = [step.name for step in STEPS if not (step.is_live or step.is_deeper)]
OWN, MADE, UNTAUGHT = "on its own sound", "on a made example", "not taught"
COUNTS = "no one two three four five six seven eight nine ten".split()  # noqa: SIM905
LETTERS = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
KINDS = {
    **{"major": "0 4 7", "minor": "0 3 7", "diminished": "0 3 6", "augmented": "0 4 8"},
    **{"seventh": "0 4 7 10", "minor seventh": "0 3 7 10", "major seventh": "0 4 7 11"},
    **{"sixth": "0 4 7 9", "minor sixth": "0 3 7 9", "diminished seventh": "0 3 6 9"},
    **{"ninth": "0 2 4 7 10", "minor ninth": "0 2 3 7 10", "major ninth": "0 2 4 7 11"},
    **{"sus2": "0 2 7", "sus4": "0 5 7", "add9": "0 2 4 7", "m7♭5": "0 3 6 10"},
}


class Talk:
    """Every step on one moment, and the sound's own spectrum to hold them against."""

    def __init__(self, moment):
        lesson = Lesson(moment)
        self.moment, self.notes = moment, lesson.notes
        self.step = cache(lambda name: Seen(name, lesson))
        self.samples = moment.samples[-round(0.38 * moment.rate_hz) :]
        taper, size = np.blackman(len(self.samples)), 2 ** int(np.log2(moment.rate_hz) + 1)
        self.spectrum = np.abs(np.fft.rfft((self.samples - self.samples.mean()) * taper, size))
        self.spectrum_hz = np.fft.rfftfreq(size, 1 / moment.rate_hz)

    def level(self, hz, reach_hz):
        return self.spectrum[np.abs(self.spectrum_hz - hz) <= reach_hz].max()

    def is_frequency_of(self, wave, hz):
        """Whether a sinusoid across the first step's span has this frequency, up to rounding."""
        parts, swings = numbers(self.step("wiggle").line)[1], cycles(wave)
        rounding = 0.5 if parts < 20 else 2.5 if parts < 100 else 5
        return abs(hz - swings * parts) <= swings * rounding + 0.5


def check(name):
    return lambda function: CHECKS.setdefault(name, function)


@cache
def _made_talk():
    return Talk(built_in_moment())


def verdicts(moment):
    """Return for each step OWN, MADE or UNTAUGHT, or the error where its picture denies it."""
    talk, found = Talk(moment), {}
    for name, function in CHECKS.items():
        try:
            seen = talk.step(name)
            is_taught = function(seen, _made_talk() if seen.is_made_example else talk)
            found[name] = (MADE if seen.is_made_example else OWN) if is_taught else UNTAUGHT
        except AssertionError as error:
            found[name] = error
    return found


@check("wiggle")
def _(seen, talk):
    spectrum, parts = np.abs(np.fft.rfft(seen.wave("sound"))), numbers(seen.line)[1]
    hz = spectrum.argmax() * parts
    assert talk.level(hz, parts + 0.13 * hz) > 0.2 * talk.level(hz / 2, hz / 2 + parts)
    assert np.ptp(seen["sound"].y) > 8
    return True


@check("numbers")
def _(seen, talk):
    written = [text.words for text in seen.starting("sample ")]
    values, unit = [numbers(one)[0] for one in written], 10 ** -len(written[0].partition(".")[2])
    misses = np.abs(sliding_window_view(talk.samples, len(values)) - values).max(axis=1)
    assert misses.min() <= 0.501 * unit
    assert f"{talk.moment.rate_hz:,.0f} times" in seen.line
    return True


@check("plain wave")
def _(seen, talk):
    if "hides inside" not in seen.headline:
        assert not seen.starting("partial")
        return False
    (plain,), hz = (seen.wave(one.key) for one in seen.starting("partial")), numbers(seen.line)[0]
    assert share_copied(seen.wave("sound"), plain) > 0.09
    assert talk.is_frequency_of(plain, hz)
    assert seen.figure("hertz label") == hz
    return True


@check("overtones")
def _(seen, talk):
    first, *others = (key for key in seen.marks if re.fullmatch(r"partial \d+ \d+", key))
    note = talk.notes[int(first.split()[1])]
    assert talk.is_frequency_of(seen.wave(first), note.hz)
    for key in others:
        times = numbers(seen[f"{key} label"].words)[-1]
        assert cycles(seen.wave(key)) / cycles(seen.wave(first)) == approx(times, rel=0.07)
        assert np.ptp(seen[key].y) > 0.25
        assert talk.level(times * note.hz, 0.07 * times * note.hz) > 0.01 * talk.level(
            0, 2 * note.hz
        )
    assert bool(others) == ("faster waves" in seen.headline)
    return bool(others)


@check("sum")
def _(seen, talk):
    rows = [seen.wave(f"note {note}") for note in range(min(len(talk.notes), 8))]
    if "rest" in seen.marks:
        assert share_copied(sum(rows) + seen.wave("rest"), sum(rows)) > 0.4
        rows.append(seen.wave("rest"))
    copy = seen["sound zero"].start.imag - seen["copy"].y
    assert likeness(sum(rows), copy) > 0.999 or len(talk.notes) > len(rows)
    is_back = "is back" in seen.headline
    share = share_copied(seen.wave("sound"), copy)
    assert share > 0.8 if is_back else share < 0.9
    return is_back


def _chain_draws(seen):
    arrows = seen.starting("arrow ")
    assert [one.end for one in arrows[:-1]] == [one.start for one in arrows[1:]]
    assert arrows[-1].end.imag == approx(seen["pen"].y[-1], abs=0.01)
    return arrows


@check("turning")
def _(seen, _talk):
    (arrow,) = _chain_draws(seen)
    assert cycles(seen["pen"].y[:-1]) > 1
    assert np.ptp(seen["pen"].y) == approx(2 * abs(arrow.end - arrow.start), rel=0.02)
    return True


@check("chained")
def _(seen, _talk):
    is_chain = "add up" in seen.headline
    assert (len(_chain_draws(seen)) > 1) == is_chain
    return is_chain


@check("drawing")
def _(seen, talk):
    assert len(_chain_draws(seen)) == len(talk.notes)
    share = share_copied(seen.wave("sound"), seen["sound zero"].start.imag - seen["copy ahead"].y)
    draws = "Together" in seen.headline
    assert share > 0.8 if draws else share < 0.9
    return draws


@check("test wave")
def _(seen, talk):
    assert talk.is_frequency_of(seen.wave("test"), hz := numbers(seen.headline)[0])
    assert seen.figure("guess label") == talk.step("wrong guess").figure("guess label") == hz
    return True


def _balance(seen, key="product", test="test"):
    """Return the area above zero over that below, which the heaps and the total must agree with."""
    above, below = (seen[f"{key} {side}"] for side in ("above", "below"))
    ups, downs = above.base - above.y, below.y - below.base
    sound = seen.wave("sound") if "sound" in seen.marks else None
    if sound is not None:
        assert likeness(ups - downs, sound * seen.wave(test)) > 0.999
    high, low = (seen[f"{key} heap {side}"].size.imag for side in ("above", "below"))
    assert high / (high + low) == approx(ups.sum() / (ups + downs).sum(), abs=0.02)
    return ups.sum() / max(downs.sum(), 1e-9)


def _right_total(talk):
    return talk.step("right guess").figure("product total")


@check("wrong guess")
def _(seen, talk):
    balance = _balance(seen)
    if cancels := "cancels" in seen.headline:
        assert balance == approx(1, abs=0.25)
        assert seen.figure("product total") <= 0.25 * _right_total(talk)
    return cancels


@check("right guess")
def _(seen, talk):
    balance, hz = _balance(seen), seen.figure("guess label")
    assert talk.is_frequency_of(seen.wave("test"), hz)
    if plain := talk.step("plain wave").marks.get("hertz label"):
        assert plain.words == seen["guess label"].words
    if piles_up := "piles up" in seen.headline:
        assert balance > 2.3
        assert numbers(seen.line) == [hz]
        assert talk.level(hz, 2) > 0.05 * talk.level(0, 2 * hz)
    return piles_up


@check("out of step")
def _(seen, talk):
    before = talk.step("right guess")
    assert likeness(seen.wave("test"), before.wave("test")) == approx(0, abs=0.02)
    assert cycles(seen.wave("test")) == approx(cycles(before.wave("test")))
    if cancels := "cancels" in seen.headline:
        assert _balance(before) > 2.3
        assert _balance(seen) == approx(1, abs=0.1)
        assert seen.figure("product total") == 0
    return cancels


@check("two test waves")
def _(seen, talk):
    assert likeness(seen.wave("test"), seen.wave("second test")) == approx(0, abs=0.02)
    assert seen.figure("second total") == _right_total(talk)
    if catches := "catches" in seen.line:
        assert _balance(seen) == approx(1, abs=0.1)
        assert _balance(seen, "second") > 2.3
    return catches


@check("arrow")
def _(seen, talk):
    across, up, length = (text.words for key, text in seen.marks.items() if key.endswith("figure"))
    digits, arrow = len(length.partition(".")[2]), seen["right arrow"]
    assert f"{np.hypot(float(across), float(up)):.{digits}f}" == length
    assert float(length) == _right_total(talk)
    assert np.angle(arrow.end - arrow.start) == approx(
        -np.arctan2(float(up), float(across)), abs=0.08
    )
    arc = seen["arc"]
    assert np.abs(arc.x + 1j * arc.y - arrow.start) == approx(abs(arrow.end - arrow.start))
    return True


@check("walks")
def _(seen, talk):
    right, wrong = (seen[f"{k} path"].x + 1j * seen[f"{k} path"].y for k in ("right", "wrong"))
    assert seen.figure("right total") == _right_total(talk)
    assert seen.figure("wrong total") == talk.step("wrong guess").figure("product total")
    if walks_away := "walks away" in seen.headline:
        length = abs(right[-1] - right[0])
        assert length > 12
        assert abs(wrong[-1] - wrong[0]) < 0.25 * length
        assert np.abs(wrong - wrong[0]).max() < 0.55 * length
    return walks_away


@check("sweep")
def _(seen, _talk):
    bars, arrow = seen["bars"], seen["right arrow"]
    spectrum = np.abs(np.fft.rfft(seen.wave("sound")[:-1]))[: len(bars.x)]
    assert bars.heights / bars.heights.max() == approx(spectrum / spectrum.max(), abs=0.04)
    index = round(cycles(seen.wave("test")))
    assert seen.hz_at(bars.x[index]) == approx(seen.figure("guess label"), abs=0.5)
    assert bars.heights[index] == approx(abs(arrow.end - arrow.start))
    return True


@check("mirror")
def _(seen, talk):
    near, far, (size, high, low) = seen["bars"], seen["mirrored bars"], numbers(seen.line)
    heights = np.append(near.heights, far.heights[::-1])
    assert (len(heights), high + low) == (size, size)
    assert heights[1:] == approx(heights[:0:-1])
    assert likeness(near.heights, talk.step("sweep")["bars"].heights) > 0.999
    return True


@check("alias")
def _(seen, _talk):
    dots = seen["alias samples"]
    for curve in (seen["test"], seen["fast test"]):
        assert np.interp(dots.x, curve.x, curve.y) == approx(dots.y, abs=0.05)
    return True


def _width_hz(seen):
    bars = seen["bars"]
    top = bars.heights.argmax()
    lows = np.flatnonzero(np.pad(bars.heights, 1) < bars.heights[top] / 2) - 1
    count = lows[lows > top].min() - lows[lows < top].max() - 1
    return count * (seen.hz_at(bars.x[1]) - seen.hz_at(bars.x[0]))


@check("longer")
def _(seen, talk):
    before = talk.step("sweep")
    assert len(seen["bars"].x) > 1.5 * len(before["bars"].x)
    if sharpens := "sharpen" in seen.headline:
        assert _width_hz(seen) < 0.65 * _width_hz(before)
    return sharpens


def _named(seen, talk):
    """Return the bar that each name points at, by note, having checked the name and the place."""
    found, bars = {}, seen["bars"]
    for drop in seen.starting("drop "):
        note, index = int(drop.key.split()[1]), seen.bar_under(drop.end.real)
        step_hz = seen.hz_at(bars.x[1]) - seen.hz_at(bars.x[0])
        assert key_of(seen[f"name {note}"].words.partition(",")[0]) == talk.notes[note].midi
        assert seen.hz_at(drop.end.real) == approx(talk.notes[note].hz, abs=step_hz, rel=0.02)
        found[note] = index
    return found


def key_of(name):
    octave = numbers(name)[0] if numbers(name) else -1
    return LETTERS[name[0]] + name.count("♯") - name.count("♭") + 12 * (octave + 1)


@check("merged")
def _(seen, talk):
    if merges := "merge" in seen.headline:
        bars, (one, two) = seen["bars"], _named(seen, talk).values()
        assert one == two
        assert bars.heights[one] == bars.heights[one - 1 : one + 2].max()
        assert bars.heights[one] > 0.19 * bars.heights.max()
        assert bars.width < 6
    return merges


@check("parted")
def _(seen, talk):
    if parts := "they part" in seen.headline:
        heights, (one, two) = seen["bars"].heights, _named(seen, talk).values()
        assert {one, two} <= set(seen.peaks(0.05 * heights.max()))
        assert heights[one:two].min() < 0.65 * heights[[one, two]].min()
        assert set(_named(talk.step("merged"), talk)) == set(_named(seen, talk))
    return parts


def _leak(seen):
    """Return the grey bars, and the others."""
    grey, bins = seen["scale"].colour, seen.starting("bin ")
    return [one for one in bins if one.colour == grey], [one for one in bins if one.colour != grey]


@check("leak")
def _(seen, talk):
    if leaks := "between two bars" in seen.headline:
        (grey, coloured), hz = _leak(seen), seen.figure("tone name")
        peak = max(coloured, key=lambda bar: bar.heights[0])
        assert 0.1 < max(bar.heights[0] for bar in grey) / peak.heights[0] < 0.55
        assert abs(seen["tone"].start.real - peak.x[0]) / peak.width == approx(0.54, abs=0.28)
        tops = find_peaks(talk.spectrum, height=0.1 * talk.level(hz, 2))[0]
        for bar in grey:
            low_hz, high_hz = (seen.hz_at(bar.x[0] + way * bar.width / 2) for way in (-1, 1))
            assert not np.any(
                (talk.spectrum_hz[tops] > low_hz) & (talk.spectrum_hz[tops] < high_hz)
            )
    return leaks


@check("window")
def _(seen, talk):
    if dries := "dries up" in seen.headline:
        after, before = (
            sum(bar.heights[0] for bar in _leak(one)[0]) for one in (seen, talk.step("leak"))
        )
        assert after < 0.45 * before
        assert seen.wave("sound")[[0, -1]] == approx(0, abs=0.01)
    return dries


def _alike(seen):
    share = share_copied(seen.wave("sound"), seen["sound zero"].start.imag - seen["copy"].y)
    assert numbers(seen.line) == approx([100 * max(share, 0)], abs=0.51)
    return share


@check("copy")
def _(seen, _talk):
    _alike(seen)
    return True


@check("closer copy")
def _(seen, talk):
    gain = _alike(seen) - _alike(talk.step("copy"))
    is_closer = "closer" in seen.headline
    assert gain > 0.01 if is_closer else gain < 0.03
    return is_closer


def _coloured_bars(seen):
    boxes = [box for box in seen.starting("peak at") if not box.key.endswith("flanks")]
    return {seen.bar_under(box.corner.real + box.size.real / 2): box for box in boxes}


def _tagged(seen):
    """Return the tag of each bar: the one right above it, or the one whose line leads to it."""
    found = {}
    for tag in seen.starting("tag "):
        pointer = seen.marks.get(tag.key.replace("tag", "pointer"))
        found[seen.bar_under((pointer.end if pointer else tag.place).real)] = tag
    return found


def _count_in(words):
    words = words.replace("Both", "two")
    counts = [COUNTS.index(word) for word in words.lower().split() if word in COUNTS]
    return (counts or numbers(words))[0]


@check("question")
def _(seen, talk):
    marked, heights = sorted(_coloured_bars(seen)), seen["bars"].heights
    assert len(marked) == _count_in(seen.line)
    assert not {note_name(note.midi) for note in talk.notes} & set(" ".join(seen.words).split())
    assert sorted(_tagged(seen)) == marked
    assert set(marked) <= set(seen.peaks(0.05 * heights.max()))
    if len(marked) < 12:
        assert set(marked) >= set(seen.peaks(0.16 * heights.max())) - {0}
    return len(marked) > 1


@check("notes")
def _(seen, talk):
    named, tagged, asked = _named(seen, talk), _tagged(seen), _tagged(talk.step("question"))
    bars, labels = seen["bars"], {note: seen[f"name {note}"] for note in named}
    assert _count_in(seen.headline) == len(labels)
    assert sorted(talk.notes[n].midi % 12 for n in named) == sorted(
        {note.midi % 12 for note in talk.moment.notes}
    )
    doubled = {note.midi for note in talk.moment.notes} - {note.midi for note in talk.notes}
    if doubled or seen.footnote.startswith("Also"):
        assert set(map(key_of, re.findall(r"[A-G][♯♭]?\d", seen.footnote))) == doubled

    on_peaks = {named[note] for note, label in labels.items() if "," not in label.words}
    assert sorted([*on_peaks, *tagged]) == sorted(asked)  # one answer to each question mark
    if seen.headline.startswith(("All", "Both")):
        assert len(labels) == len(on_peaks) == len(asked)
    for note, label in labels.items():
        if "faint" in label.words:
            assert bars.heights[named[note]] < 0.16 * bars.heights.max()

    step_hz = seen.hz_at(bars.x[1]) - seen.hz_at(bars.x[0])
    overtones = {index: tag for index, tag in tagged.items() if tag.words != "other"}
    for index, tag in overtones.items():
        times, hz = numbers(tag.words)[0], seen.hz_at(bars.x[index])
        (note,) = (note for note, label in labels.items() if label.colour == tag.colour)
        stiffness = 6e-4 * (1 + (talk.notes[note].hz / 350) ** 2) * times**2
        assert times * talk.notes[note].hz == approx(hz, abs=step_hz + (0.015 + stiffness) * hz)
    assert bool(overtones) == ("× are overtones" in seen.line)
    return True


@check("counting")
def _(seen, talk):
    (name,), (drop,) = seen.starting("name "), seen.starting("drop ")
    (index, hz), (step_hz,) = numbers(name.words), numbers(seen.line)
    assert seen.bar_under(drop.end.real) == index
    assert round(index * step_hz) == hz == talk.step("right guess").figure("guess label")
    return True


@check("answer")
def _(seen, talk):
    keys = [box for box in seen.marks.values() if re.fullmatch(r"(lit )?key -?\d+", box.key)]
    keys.sort(key=lambda box: box.corner.real + box.size.real / 2)
    is_black = [box.size.imag < 0.8 * max(key.size.imag for key in keys) for box in keys]
    first_c = "".join(".#"[black] for black in is_black).index(".#.#..#.#.#.")
    for note, heard in enumerate(talk.notes):
        name, x = seen[f"name {note}"], seen[f"drop {note}"].end.real
        place = int(np.argmin([abs(box.corner.real + box.size.real / 2 - x) for box in keys]))
        assert keys[place].colour == name.colour == talk.step("notes")[f"name {note}"].colour
        assert key_of(name.words) == heard.midi
        assert (place - first_c) % 12 == heard.midi % 12
    root, kind = re.fullmatch(r"(.[♯♭]?) ?(.*)", seen["answer"].words).groups()
    if kind in KINDS:
        steps, played = (
            set(map(int, KINDS[kind].split())),
            {n.midi - key_of(root) for n in talk.moment.notes},
        )
        assert steps - {7} <= {step % 12 for step in played} <= steps
    else:
        assert list(map(key_of, re.split(", | and ", seen["answer"].words))) == [
            n.midi for n in talk.notes
        ]
    return True
