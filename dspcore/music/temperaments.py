"""Scales, and the Scala (.scl) text that describes them."""

import math
import re
from dataclasses import dataclass

MAX_DEGREES = 2000  # finer than a cent per step: no tuner could tell the degrees apart
_MAX_CENTS = 24000.0  # twenty octaves, twice the span of hearing
_MIN_PERIOD_CENTS = 1.0
_CENTS = re.compile(r"[+-]?(\d+[.,]\d*|\.\d+)", re.ASCII)
_RATIO = re.compile(r"\+?(\d{1,300})(?:\s*/\s*(\d{1,300}))?", re.ASCII)


@dataclass(frozen=True)
class Scale:
    """Pitches above a root, repeating at a period."""

    name: str
    cents: tuple[float, ...]  # as Scala lists them: the root is left out, the period comes last

    def __post_init__(self) -> None:
        if not 0 < len(self.cents) <= MAX_DEGREES:
            raise ValueError(f"a scale needs 1 to {MAX_DEGREES} pitches; got {len(self.cents)}")
        if not all(abs(cents) <= _MAX_CENTS for cents in self.cents):
            raise ValueError(f"every pitch must lie within {_MAX_CENTS:.0f} cents of the root")
        if self.period_cents < _MIN_PERIOD_CENTS:
            raise ValueError(
                "the last pitch is the period and must lie above the root, as 2/1 does"
            )

    @property
    def period_cents(self) -> float:
        return self.cents[-1]

    @property
    def degrees_cents(self) -> list[float]:
        """The distinct pitches of one period, rising from the root's 0."""
        return sorted({cents % self.period_cents for cents in self.cents})


EQUAL = Scale("Equal", tuple(100.0 * step for step in range(1, 13)))


def parse_pitch(text: str) -> float:
    """Return the cents of a Scala pitch: "701.955" is cents; "3/2" and "2" are ratios."""
    cents = _CENTS.match(text)
    ratio = _RATIO.match(text)
    match = cents or ratio
    # Words may follow a pitch, but "3/x" or "1.2.3" is a damaged number and must not pass as 3.
    if match and not re.match(r"[\d.,/]|\s*/|[eE][+-]?\d|\w*[\d.]", text[match.end() :]):
        if cents:
            return float(cents.group().replace(",", "."))
        above = int(match.group(1))
        below = int(match.group(2) or 1)
        if above and below:
            return 1200 * (math.log2(above) - math.log2(below))
    raise ValueError(f"“{text[:40]}” is not a pitch; write cents (701.955) or a ratio (3/2)")


def parse_scala(text: str, *, default_name: str) -> Scale:
    """Read a .scl file's text. A ValueError names the line at fault."""
    lines = [
        (number, line.strip())
        for number, line in enumerate(re.split(r"\r\n|\r|\n", text.rstrip("\x1a")), 1)
        if not line.lstrip().startswith("!")
    ]
    # The description may be blank. Other blank lines mean nothing.
    name = lines[0][1] if lines else ""
    body = [(number, line) for number, line in lines[1:] if line]
    if not name and body and not re.match(r"\d+(\s*$|\s*!|\s+(notes|tones))", body[0][1]):
        name = body.pop(0)[1]  # a stray blank line came before the description
    if not body:
        raise ValueError("no scale here; expected a description, a count, then a pitch per line")
    number, line = body[0]
    count = re.match(r"\d{1,9}(?![\d./,])", line, re.ASCII)
    if not count or not 0 < int(count.group()) <= MAX_DEGREES:
        raise ValueError(
            f"line {number}: expected the number of pitches, 1 to {MAX_DEGREES}; got “{line[:40]}”"
        )
    pitches = body[1 : 1 + int(count.group())]
    if len(pitches) < int(count.group()):
        raise ValueError(
            f"line {number}: announces {count.group()} pitches but {len(pitches)} follow; "
            "correct the count or add the rest"
        )
    cents = []
    try:
        for number, line in pitches:  # noqa: B007 - the handler below names the line
            cents.append(parse_pitch(line))
            if abs(cents[-1]) > _MAX_CENTS:
                raise ValueError(f"a pitch must lie within {_MAX_CENTS:.0f} cents of the root")
        return Scale(name or default_name, tuple(cents))
    except ValueError as error:
        raise ValueError(f"line {number}: {error}") from None
