"""Whether the computer runs on its battery."""

import ctypes
import sys
from pathlib import Path

_POWER_SUPPLIES = Path("/sys/class/power_supply")
_IOKIT = "/System/Library/Frameworks/IOKit.framework/IOKit"
_TIME_UNLIMITED = -2.0  # kIOPSTimeRemainingUnlimited, which means mains power
_POWER_STATUS_BYTES = 12  # SYSTEM_POWER_STATUS
_MAINS_OFFLINE = 0  # in its first byte, ACLineStatus; 255 means unknown


def is_on_battery() -> bool:
    """Return False too where the state cannot be read."""
    try:
        if sys.platform == "darwin":
            estimate = ctypes.CDLL(_IOKIT).IOPSGetTimeRemainingEstimate
            estimate.restype = ctypes.c_double
            return bool(estimate() != _TIME_UNLIMITED)
        if sys.platform == "win32":
            status = (ctypes.c_ubyte * _POWER_STATUS_BYTES)()
            is_read = ctypes.windll.kernel32.GetSystemPowerStatus(status)
            return bool(is_read and status[0] == _MAINS_OFFLINE)
        return _is_discharging(list(_POWER_SUPPLIES.iterdir()))
    except OSError:
        return False


def _is_discharging(supplies: list[Path]) -> bool:
    """Linux also lists the batteries of mice and pens, with the scope "Device"."""
    own = [supply for supply in supplies if _attribute(supply, "scope") != "Device"]
    if any(_attribute(supply, "online") == "1" for supply in own):
        return False
    return any(_attribute(supply, "status") == "Discharging" for supply in own)


def _attribute(supply: Path, name: str) -> str:
    try:
        return (supply / name).read_text().strip()
    except OSError:
        return ""
