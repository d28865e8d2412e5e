"""Turn the two windows' measures of a note into a reading that is both steady and quick."""

from dspcore.detect.series import Measure, to_cents, to_hz

NEW_NOTE_CENTS = 60.0  # a leap of the tracker beyond this starts a new reading
FILL_HOPS = 28  # by then the long window holds nothing but this note
AGREE_CENTS = 1.5  # the windows differ by more than this, plus noise, only if the pitch moves
TREND = 0.3  # differences are averaged at this rate, so that one noisy hop is not a movement
CALM = 0.1  # the share of each difference that a still note's reading takes up
YOUTH = 4  # a young note is averaged over about 1 / YOUTH of its age, to forget its attack
SWING_CENTS = 1.0  # a trend of this size, plus noise, opens the smoothing halfway
VAGUE_CENTS = 20.0  # a measure this uncertain moves the reading half as fast
# Damping smears a note's peaks by several cents. A note that stood still keeps its reading while
# its level collapses, that is, lies this far under a peak that itself sinks by 45 dB a second.
DAMPED = 0.85
SINKING = 0.95
STILL_CENTS = 2.0  # the trend of a note that stands still; a voice's is seldom so small for long


class Needle:
    """The reading of the tracked note, its fundamental's `amplitude`, and its age in `hops`."""

    def __init__(self) -> None:
        self.amplitude = 0.0
        self._cents = self._gap_cents = self._trend_cents = 0.0
        self._peak_amplitude = 0.0
        self.hops = self._still_hops = self._damped_hops = 0

    def reset(self) -> None:
        """Forget the note."""
        self.hops = 0

    def update(self, rough_hz: float, short: Measure | None, long: Measure | None) -> float:
        """Return the reading in Hz. It holds still while neither window shows the note."""
        newest, rough_cents = short or long, to_cents(rough_hz)
        if not self.hops or abs(rough_cents - self._cents) > NEW_NOTE_CENTS:
            self._cents = newest.cents if newest else rough_cents
            self.amplitude = self._gap_cents = self._trend_cents = 0.0
            self._peak_amplitude = 0.0
            self.hops = self._still_hops = self._damped_hops = 0
        self.hops += 1
        if short and long and self.hops > FILL_HOPS:
            newest = self._blend(short, long)
        if newest:
            self.amplitude = newest.amplitude
            if not self._is_being_damped():
                self._smooth(newest)
        return to_hz(self._cents)

    def _is_being_damped(self) -> bool:
        self._peak_amplitude = max(self.amplitude, SINKING * self._peak_amplitude)
        falling = self._still_hops >= FILL_HOPS and self.amplitude < DAMPED * self._peak_amplitude
        self._damped_hops = self._damped_hops + 1 if falling else 0
        if self._damped_hops > FILL_HOPS:  # it still sounds, so only its fundamental has died
            self._peak_amplitude = self.amplitude
        return falling

    def _blend(self, short: Measure, long: Measure) -> Measure:
        """The long window's precision while the two agree, the short one's speed otherwise."""
        gap_cents = short.cents - long.cents
        self._gap_cents += TREND * (gap_cents - self._gap_cents)
        moving = 1 - 1 / (1 + (self._gap_cents / (AGREE_CENTS + 2 * short.error_cents)) ** 4)
        return Measure(
            long.cents + moving * gap_cents,
            long.error_cents + moving * (short.error_cents - long.error_cents),
            short.amplitude or long.amplitude,
        )

    def _smooth(self, measure: Measure) -> None:
        step_cents = measure.cents - self._cents
        self._trend_cents += TREND * (step_cents - self._trend_cents)
        self._still_hops = self._still_hops + 1 if abs(self._trend_cents) < STILL_CENTS else 0
        moving = (self._trend_cents / (SWING_CENTS + measure.error_cents)) ** 2
        gain = max(YOUTH / (self.hops + YOUTH - 1), (CALM + moving) / (1 + moving))
        self._cents += gain * step_cents / (1 + (measure.error_cents / VAGUE_CENTS) ** 2)
