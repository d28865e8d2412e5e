"""Numbers as the window and its messages write them."""

import math

LONGEST_TITLE = 120  # letters of a picture's title: more would be too small to read


MINUTE_S = 60


def clock(seconds: float, digits: int = 1) -> str:
    """83.46 is "1:23.5"; an hour and more is "1:02:03.0"."""
    minutes, steps = divmod(round(seconds * 10**digits), MINUTE_S * 10**digits)
    hours, minutes = divmod(minutes, 60)
    front = f"{hours}:{minutes:02}" if hours else str(minutes)
    return f"{front}:{steps / 10**digits:0{2 + bool(digits) + digits}.{digits}f}"


def axis_time(seconds: float, step_s: float, end_s: float) -> str:
    """Write a time to the nearest `step_s` or finer, as on an axis that reaches to ±`end_s`."""
    digits = max(0, -math.floor(math.log10(step_s) + 1e-9))
    if abs(end_s) < MINUTE_S:
        return f"{number(seconds, digits)} s"
    return "−" * (round(seconds, digits) < 0) + clock(abs(seconds), digits)


def number(value: float, digits: int = 1, *, signed: bool = False) -> str:
    """Write a true minus sign, and no sign on a value that rounds to zero."""
    value = round(value, digits) + 0.0
    return f"{value:{'+' if signed and value else ''}.{digits}f}".replace("-", "−")


def counted(count: int, noun: str, plural: str = "s") -> str:
    return f"{count} {noun}{plural * (count != 1)}"


def hertz(hz: float) -> str:
    return f"{hz:.{2 if round(hz, 2) < 1000 else 1}f} Hz"


def band_words(band_hz: tuple[float, float]) -> str:
    return "{:.0f} to {:.0f} Hz".format(*band_hz)


def window_title(name: str) -> str:
    return name.title().replace("-Top", "-top")


def printable(text: str) -> str:
    """Replace what a file name may hold but a label or XML may not."""
    return "".join(c if c.isprintable() or c == "\u00a0" else "\ufffd" for c in text)
