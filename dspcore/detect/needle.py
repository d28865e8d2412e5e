"""Turn the two windows' measures of a note into a reading that is both steady and quick."""

from dspcore.detect.overtones import Measure
from dspcore.detect.waver import Waver

ASTRAY_CENTS = 45.0  # a reading this far from the note starts afresh
FILL_STEPS = 14  # by then the long window holds nothing but this note
AGREE_CENTS = 2.0  # the windows differ by more than this, plus noise, only if the pitch moves
TREND = 0.5  # differences are averaged at this rate, so that one noisy step is not a movement
CALM = 0.19  # the share of each difference that a still note's reading takes up
YOUTH = 4  # a young note is averaged over about 1 / YOUTH of its age, to forget its attack
SWING_CENTS = 1.0  # a trend of this size, plus noise, opens the smoothing halfway
STALE = 0.65  # the long window moves on at every second step, so its moves are spread over both
VAGUE_CENTS = 20.0  # a measure this uncertain moves the reading half as fast
# Damping smears a note's peaks by several cents. A note that stood still keeps its reading while
# its level collapses, that is, from when it falls to this share in a step: 70 dB a second.
DAMPED = 0.85
GONE = 0.5  # with less than this share of its level, another pitch is only that smear
STILL_CENTS = 2.0  # the trend of a note that stands still; a voice's is seldom so small for long


class Needle:
    """One note's reading in `cents` above 1 Hz, and its fundamental's `amplitude`."""

    def __init__(self, cents: float) -> None:
        self.amplitude = 0.0
        self._restart(cents)

    @property
    def is_damped(self) -> bool:
        return self._damped_steps > 0

    @property
    def is_still(self) -> bool:
        return abs(self._trend_cents) < SWING_CENTS / 2

    def _restart(self, cents: float) -> None:
        self.cents, self._waver = cents, Waver()
        self._gap_cents = self._trend_cents = self._undamped = 0.0
        self._steps = self._still_steps = self._damped_steps = 0

    def update(self, rough_cents: float, short: Measure | None, long: Measure | None) -> None:
        """Take a step. The reading holds still while neither window shows the note."""
        newest, amplitude = short or long, short.amplitude if short else 0.0
        damped = self._is_being_damped(amplitude)
        best_cents, doubt_cents = newest[:2] if newest else (rough_cents, 0.0)
        astray = abs(best_cents - self.cents) > ASTRAY_CENTS + 2 * doubt_cents
        if not self._steps or (astray and not (damped and amplitude < GONE * self._undamped)):
            self._restart(best_cents)
        self._steps += 1
        self._waver.follow(short, long)
        if short and long and self._steps > FILL_STEPS:
            newest = self._blend(short, long)
        if newest:
            self.amplitude = newest.amplitude
            if not self.is_damped:
                self._smooth(newest, 1.0 if short else STALE)

    def set(self, measure: Measure) -> None:
        """Take a long window's measure as it is."""
        still = abs(measure.cents - self.cents) < STILL_CENTS
        self.cents, self.amplitude = measure.cents, measure.amplitude
        self._steps += 1
        self._still_steps += still
        self._undamped = measure.amplitude

    def _is_being_damped(self, amplitude: float) -> bool:
        falling = self._still_steps >= FILL_STEPS and amplitude < DAMPED * self._undamped
        self._damped_steps = self._damped_steps + 1 if falling else 0
        if not falling or self._damped_steps > FILL_STEPS:  # then only its fundamental has died
            self._undamped = amplitude
        return falling

    def _blend(self, short: Measure, long: Measure) -> Measure:
        """The long window's precision while the two agree, the short one's speed otherwise."""
        gap_cents = short.cents - long.cents
        self._gap_cents += TREND * (gap_cents - self._gap_cents)
        doubt_cents = short.error_cents + self._waver.cents
        moving = 1 - 1 / (1 + (self._gap_cents / (AGREE_CENTS + 2 * doubt_cents)) ** 4)
        return Measure(
            long.cents + moving * gap_cents,
            long.error_cents + moving * (short.error_cents - long.error_cents),
            short.amplitude or long.amplitude,
        )

    def _smooth(self, measure: Measure, share: float) -> None:
        step_cents = measure.cents - self.cents
        self._trend_cents += TREND * (step_cents - self._trend_cents)
        self._still_steps = self._still_steps + 1 if abs(self._trend_cents) < STILL_CENTS else 0
        moving = (self._trend_cents / (SWING_CENTS + measure.error_cents)) ** 2
        gain = max(YOUTH / (self._steps + YOUTH - 1), (CALM + share * moving) / (1 + moving))
        self.cents += gain * step_cents / (1 + (measure.error_cents / VAGUE_CENTS) ** 2)
