"""A tune over our own reference tone, which the microphone hears too."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from app.audio.output.tone import Tone, series_hz
from app.worker.tone_canceller import ToneCanceller
from dspcore import Analyzer, Intonation, NoteSegmenter, midi_to_hz
from tests.tunes import RATE, blown, in_room, rest, tune


@pytest.mark.slow
@pytest.mark.parametrize("with_fifth", [False, True])
@pytest.mark.parametrize("amplitude", [0.02, 0.2])
def test_every_note_is_judged_even_those_of_the_drone(with_fifth, amplitude):
    midis, hz = [60.1, 62, 63.8, 67.1, 55.15, 72.05], midi_to_hz(48)
    notes = (blown(midi, 0.45, vibrato=(5.5, 8)) for midi in midis)
    sound = tune(rest(2), *(part for note in notes for part in (note, rest(0.2))), rest(0.5))
    time_s = np.arange(len(sound)) / RATE
    partials = Tone(hz, with_fifth=with_fifth).synth.patch.sinusoids
    drone = sum(each.amplitude * np.sin(2 * np.pi * each.hz * time_s) for each in partials)
    heard = sound + amplitude * in_room(drone * (time_s > 0.2), 0.4, 3, seed=1)
    analyzer, segmenter, events = Analyzer(RATE, spectrum=None, meters=False), NoteSegmenter(), []
    canceller = ToneCanceller(analyzer)
    canceller.is_drone = True
    whole_hops = len(heard) // analyzer.hop * analyzer.hop
    for block in heard[:whole_hops].reshape(-1, analyzer.hop, 1):
        events += segmenter.process(canceller.process(block, series_hz(hz, with_fifth=with_fifth)))
    line = Intonation(events + segmenter.flush()).events
    assert_allclose([event.midi + event.cents / 100 for event in line], midis, atol=0.04)
