import pytest

from app.audio.inputs.devices import Device
from app.audio.inputs.microphone import Microphone
from app.session.settings.values import Settings
from app.session.sound.calibrations import input_key, scaling_for


@pytest.mark.parametrize("stored", ["UMIK (hw:1,0)", "UMIK (hw:,0)"])
def test_an_alsa_card_keeps_its_calibration_under_a_new_number(stored):
    settings, microphone = Settings(calibrations={stored: {"sensitivity_dbfs": -20}}), Microphone()
    for name, unit in (("UMIK (hw:3,0)", "dB SPL"), ("Other (hw:1,0)", "dBFS")):
        microphone.device = Device(name, "ALSA", 48000, 1, 0)
        assert scaling_for(settings, input_key(microphone, settings)).calibration.unit == unit
