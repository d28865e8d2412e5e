"""One pitch, followed from step to step for as long as the network has some belief in it."""

from typing import Self

from dspcore.detect.gauge import MATCH_HZ, Gauge
from dspcore.detect.needle import Needle
from dspcore.detect.overtones import Measure, Overtones
from dspcore.detect.series import to_cents, to_hz

ENOUGH_CENTS = 1.5  # overtones would add little to a first partial as sure as this
EXACT_CENTS, THOROUGH_LOOKS = 0.4, 5
LEARN_STEPS = 10  # by then the attack has left the middle of the long window
FIRST_SHARE = 0.8  # a first partial this strong may be the strongest peak, if that lies near
HEARD = 0.7  # with less chance than this, what the windows show may be anything
SLIDE_CENTS = 5.0  # in a step
CROWDED_HZ = 150.0  # below this, the short window cannot part the notes of a triad
PLAUSIBLE_CENTS = 80.0  # from the network's pitch, which may trail a singer's scoop
BORDER = 0.6  # a label changes when its note is this many semitones away


class Voice:
    """`rough_cents`, `sounds` and `leads` are the network's; the rest is measured."""

    def __init__(self, rough_cents: float) -> None:
        self.rough_cents = rough_cents
        self.sounds = self.leads = 0.0
        self.was_certain = False  # as the tuner's note
        self.belief = 0.0  # `sounds`, averaged
        self.listed = self.is_measured = self.is_hum = self._long_is_hum = False
        self.needle = Needle(rough_cents)
        self.speed_cents = self._moved_cents = 0.0  # a step; the speed errs on the slow side
        self._steps = self._looks = self._midi = 0
        self._overtones = Overtones()
        self._gauge: Gauge | None = None
        self._long: Measure | None = None

    @property
    def is_heard(self) -> bool:
        """Whether to measure it. The network loses faith in a slide, which is followed still."""
        return self.sounds + self.leads > (0 if self._slides else HEARD)

    @property
    def _slides(self) -> bool:
        return abs(self._moved_cents) > SLIDE_CENTS

    def hear(self, rough_cents: float, sounds: float, leads: float) -> Self:
        """Take the network's opinion."""
        self.rough_cents, self.sounds, self.leads = rough_cents, sounds, leads
        return self

    def measure(self, short: Gauge, long: Gauge | None, *, alone: bool) -> None:
        """Take a step. Among other notes, only the long window can tell this one's partials."""
        self._steps += 1
        hz, before_cents = to_hz(self.rough_cents), self.needle.cents
        if long and long is not self._gauge:
            self._look_long(long, hz, alone=alone)
        self.is_hum = self._long_is_hum
        if not alone and self._long and (self._steps > LEARN_STEPS or hz < CROWDED_HZ):
            self.needle.set(self._long)
            self.is_measured = True
        else:
            free = alone and self.is_measured  # to go where the short window leads
            if free and self.needle.amplitude > FIRST_SHARE * short.strongest:
                hz = short.swung(hz)
            series, short_is_hum = short.harmonics(hz, ENOUGH_CENTS)
            self.is_hum |= short_is_hum and not self._long
            quick = self._overtones.measure(series, short.bin_hz)
            quick = quick if free else self._plausible(quick)
            self.needle.update(self.rough_cents, quick, self._long)
            self.is_measured |= bool(quick or self._long)
        moved_cents = self.needle.cents - before_cents if self._steps > 1 else 0.0
        lesser_cents = sorted((moved_cents, self._moved_cents, 0.0))[1]
        self.speed_cents = sorted((lesser_cents, 2 * moved_cents - self._moved_cents, 0.0))[1]
        self._moved_cents = moved_cents

    def _look_long(self, long: Gauge, hz: float, *, alone: bool) -> None:
        """While the first partial is still and exact, a look at the overtones now and then does."""
        self._gauge, self._looks = long, self._looks + 1
        thorough = self._looks % THOROUGH_LOOKS == 0 or not self.needle.is_still
        enough_cents = 0.0 if thorough else EXACT_CENTS
        series, self._long_is_hum = long.harmonics(hz, enough_cents if alone else ENOUGH_CENTS)
        if len(series) > 1 and self._steps > LEARN_STEPS and not self.needle.is_damped:
            self._overtones.learn(series, long.bin_hz)
        self._long = self._plausible(self._overtones.measure(series, long.bin_hz))

    def _plausible(self, measure: Measure | None) -> Measure | None:
        """Far from the network's pitch, a measure is an attack's smear or another note's."""
        reach_cents = max(PLAUSIBLE_CENTS, to_cents(1 + MATCH_HZ / to_hz(self.rough_cents)))
        return measure if measure and abs(measure.cents - self.rough_cents) < reach_cents else None

    def hold(self) -> None:
        """Take a step without a measure."""
        self.speed_cents = self._moved_cents = 0.0

    def midi(self, a4_hz: float, swing_cents: float = 0.0) -> int:
        """The nearest note, unless that is only just over the border from the last one given."""
        cents = self.needle.cents if self._steps else self.rough_cents
        midi = 69 + (cents - swing_cents - to_cents(a4_hz)) / 100
        if abs(midi - self._midi) > BORDER:
            self._midi = round(midi)
        return self._midi
