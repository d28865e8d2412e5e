"""Numbers as the window and its messages write them."""

LONGEST_TITLE = 120  # letters of a picture's title: more would be too small to read


def clock(seconds: float) -> str:
    """83.46 is "1:23.5"; an hour and more is "1:02:03.0"."""
    minutes, tenths = divmod(round(seconds * 10), 600)
    hours, minutes = divmod(minutes, 60)
    front = f"{hours}:{minutes:02}" if hours else str(minutes)
    return f"{front}:{tenths / 10:04.1f}"


def number(value: float, digits: int = 1, *, signed: bool = False) -> str:
    """Write a true minus sign, and no sign on a value that rounds to zero."""
    value = round(value, digits) + 0.0
    return f"{value:{'+' if signed and value else ''}.{digits}f}".replace("-", "−")


def counted(count: int, noun: str, plural: str = "s") -> str:
    return f"{count} {noun}{plural * (count != 1)}"


def hertz(hz: float) -> str:
    return f"{hz:.{2 if round(hz, 2) < 1000 else 1}f} Hz"


def window_title(name: str) -> str:
    return name.title().replace("-Top", "-top")


def printable(text: str) -> str:
    """Replace what a file name may hold but a label or XML may not."""
    return "".join(c if c.isprintable() or c == "\u00a0" else "\ufffd" for c in text)
