"""One run of the program: it builds the models, polls their threads, and closes them.

Only the code that starts the program sees a `Session`. A widget is given the models that it needs.
"""

import time
from pathlib import Path

from app.session.analysis_control import AnalysisControl
from app.session.diagnostics import Diagnostics
from app.session.events import connect, observe
from app.session.input_status import InputStatus
from app.session.melody.mode import Melody
from app.session.notifications import Notifications
from app.session.power.keep_awake import KeepAwake
from app.session.power.saving import PowerSaving
from app.session.settings.preferences import Preferences
from app.session.settings.values import CHOSEN_KEYS
from app.session.sound.calibrations import Calibrations
from app.session.sound.inputs import Inputs
from app.session.sound.stimulus import Stimulus
from app.session.sound.takes import Takes
from app.session.spectrum.measurements import Measurements
from app.session.spectrum.pinned import PinnedReference
from app.session.talk.last_chord import LastChord
from app.session.talk.moments import Moments
from app.session.timeline.chart import Chart
from app.session.timeline.timeline import Timeline
from app.session.tuning.pianos import Pianos
from app.session.tuning.reference_tone import ReferenceTone
from app.session.tuning.targets import Targets

_QUIT_PATIENCE_S = 1.0  # a hung driver must not hold the program


class Session:
    """Belongs to the GUI thread. No method waits for a device."""

    def __init__(self, settings_file: Path) -> None:
        self.notifications = notifications = Notifications()
        self.preferences = preferences = Preferences(settings_file, notifications)
        self.inputs = inputs = Inputs(preferences, notifications)
        self.takes = Takes(notifications)
        self.power_saving = PowerSaving(preferences, notifications, inputs)
        self.keep_awake = KeepAwake(self.takes)
        self.reference = PinnedReference(settings_file, notifications)
        self.calibrations = Calibrations(preferences, inputs)
        self.pianos = Pianos(settings_file, preferences, notifications)
        self.targets = Targets(preferences, self.pianos)
        self.tone = ReferenceTone(preferences, inputs, self.targets)
        self.analysis = AnalysisControl(
            preferences, notifications, inputs, self.calibrations, self.targets, self.tone
        )
        self.stimulus = Stimulus(inputs)
        self.diagnostics = Diagnostics(self.analysis.worker)
        self.timeline = timeline = Timeline(
            preferences, notifications, inputs, self.analysis, self.calibrations
        )
        self.chart = Chart(preferences, notifications, self.analysis, timeline)
        self.status = InputStatus(inputs, timeline, self.takes)
        self.measurements = Measurements(
            preferences, notifications, inputs, timeline, self.calibrations
        )
        self.melody = Melody(preferences, notifications, inputs, timeline)
        self.last_chord = LastChord()
        self.moments = Moments(
            preferences, notifications, inputs, timeline, self.analysis, self.last_chord
        )

        choice_changed = preferences.changed(*CHOSEN_KEYS)
        connect(notifications.expire_refusals, inputs.source_changed, choice_changed)
        # With each new frame, so that what is on screen can be saved at once.
        connect(self._update_takes, inputs.source_changed, timeline.history.latest_changed)
        self.stimulus.changed.connect(self._on_stimulus_changed)
        self.takes.current_changed.connect(self._pin_microphone)
        observe(self._on_sound_changed, inputs.source_changed, inputs.preset_changed)
        observe(self._on_calibration_changed, self.calibrations.calibration_changed)
        timeline.history.latest_changed.connect(self._on_latest_changed)

    def poll(self) -> None:
        """Turn what other threads have done into events. Call it about ten times a second."""
        self._update_takes()
        for model in (
            self.inputs,
            self.takes,
            self.power_saving,
            self.keep_awake,
            self.status,
            self.timeline,
            self.chart,
            self.melody,
            self.notifications,
            self.measurements,
        ):
            model.poll()
        self.pianos.save()

    def close(self) -> bool:
        """Finish every file and stop every thread. Return False if a driver is still hanging."""
        self.takes.close(self.inputs.source.ring)
        self.analysis.worker.stop()
        threads = [self.analysis.worker.thread, *self.inputs.stop()]
        self.melody.close()
        threads += self.keep_awake.stop()
        self.chart.close()
        self.timeline.close()
        self.notifications.finish_jobs()
        self.pianos.save(after_s=0)
        self.preferences.save(again=True)
        deadline_s = time.perf_counter() + _QUIT_PATIENCE_S
        for thread in threads:
            thread.join(max(deadline_s - time.perf_counter(), 0))
        jobs_ended = self.notifications.jobs.close(max(deadline_s - time.perf_counter(), 0))
        return jobs_ended and not any(thread.is_alive() for thread in threads)

    def _update_takes(self) -> None:
        self.takes.update(self.inputs.source.ring)

    def _pin_microphone(self) -> None:
        """During a take the microphone stays on its input, even if the system's default moves."""
        if microphone := self.inputs.microphone:
            microphone.pinned = self.takes.current is not None

    def _on_stimulus_changed(self) -> None:
        """An average is of one test signal. When that stops, the result stays to be pinned."""
        if self.stimulus.wave:
            self.analysis.restart_curves()

    def _on_calibration_changed(self) -> None:
        self.reference.calibration = self.calibrations.calibration

    def _on_sound_changed(self) -> None:
        patch = self.inputs.preset.patch if self.inputs.generator else None
        self.last_chord.set_sound((self.inputs.source, patch))

    def _on_latest_changed(self) -> None:
        """Chords are tracked while the screen is frozen too, so that a new one can be captured."""
        if latest := self.timeline.history.latest:
            self.last_chord.process(latest)
            self.keep_awake.process(latest.frame)
