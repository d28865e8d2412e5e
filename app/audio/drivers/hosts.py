"""What to ask of each of PortAudio's host APIs. The figures follow from its source."""

import re
from typing import Any

ALSA, WASAPI, MME = "ALSA", "Windows WASAPI", "MME"
MME_NAME_LENGTH = 31
_CARD_NUMBER = re.compile(r"(?<=\(hw:)\d+(?=,\d)")  # in ALSA's names, such as "USB (hw:2,0)"

BLOCK_S = 0.01  # one analysis hop
SAVING_BLOCK_S = 0.03  # while power is saved: nearly one frame of the screen
_USUAL_LATENCY_S = 0.05  # the buffer's length; a callback later than this loses samples
_LATENCIES_S = {
    "Core Audio": 0.02,  # here it is the size of each burst, so it is kept near a screen's frame
    MME: 0.09,  # PortAudio's own lowest safe values
    "Windows DirectSound": 0.12,
}


def without_card_number(name: str) -> str:
    """Return a name that stays the same when an ALSA card is plugged in again."""
    return _CARD_NUMBER.sub("", name)


def raw_settings(sounddevice: Any) -> Any:
    """Return WASAPI's settings for a stream without noise suppression and gain control.

    sounddevice has the option only privately, so this raises OSError if a version lacks it.
    """
    try:
        settings = sounddevice.WasapiSettings()
        settings._streaminfo.streamOption = sounddevice._lib.eStreamOptionRaw
    except AttributeError:
        raise OSError("this sounddevice cannot ask for a raw stream") from None
    return settings


def suggested_latency_s(host: str, block_s: float = BLOCK_S) -> float:
    """A larger block leaves a late callback as much time to spare as the usual one does."""
    return _LATENCIES_S.get(host, _USUAL_LATENCY_S) + (block_s - BLOCK_S)


def stream_options(rate_hz: int, latency_s: float, block_s: float = BLOCK_S) -> dict[str, Any]:
    # With no block size, Core Audio would give a device of long fixed latency its tiniest buffer.
    return {"samplerate": rate_hz, "blocksize": round(block_s * rate_hz), "latency": latency_s}
