"""Whether to save power, by the setting and the battery."""

import time

from app.session.events import Evented, connect, observe
from app.session.notifications import Notifications
from app.session.power.battery import is_on_battery
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs

_BATTERY_CHECK_S = 10.0


class PowerSaving:
    """While it is on, the window draws half as often and sound arrives in larger blocks."""

    is_on, is_on_changed = Evented[bool]()

    def __init__(
        self, preferences: Preferences, notifications: Notifications, inputs: Inputs
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._inputs = inputs
        self._is_on_battery = is_on_battery()
        self._checked_s = time.perf_counter()
        self.is_on = False
        connect(self._tell_source, self.is_on_changed, inputs.source_changed)
        observe(self._decide, preferences.changed("save_power"))

    def poll(self) -> None:
        """Ask in the background, since a battery's firmware can be slow to answer."""
        if (now_s := time.perf_counter()) - self._checked_s >= _BATTERY_CHECK_S:
            self._checked_s = now_s
            self._notifications.compute(is_on_battery, self._on_battery_read)

    def _on_battery_read(self, on_battery: bool) -> None:
        self._is_on_battery = on_battery
        self._decide()

    def _decide(self) -> None:
        mode = self._preferences.settings.save_power
        self.is_on = mode == "on" or (mode == "auto" and self._is_on_battery)

    def _tell_source(self) -> None:
        self._inputs.source.saves_power = self.is_on
