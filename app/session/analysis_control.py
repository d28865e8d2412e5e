"""Keeps the worker thread supplied with the present source and configuration."""

from app.resource_tables import with_strings
from app.session.events import Evented, connect
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.calibrations import Calibrations
from app.session.sound.inputs import Inputs
from app.session.tuning.reference_tone import ReferenceTone
from app.session.tuning.targets import Targets
from app.worker import Config, Worker
from app.worker.metering import MeterConfig
from dspcore.measure.scaling import resolving_bars


class AnalysisControl:
    config, config_changed = Evented[Config]()

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        inputs: Inputs,
        calibrations: Calibrations,
        targets: Targets,
        tone: ReferenceTone,
    ) -> None:
        self._preferences = preferences
        self._inputs = inputs
        self._calibrations = calibrations
        self._targets = targets
        self._tone = tone
        self._meter_resets = 0
        self._curve_restarts = 0
        self._update_config()
        self.worker = Worker(self.config, notifications.warn)
        self.config_changed.connect(self._on_config_changed)
        connect(
            self._update_config,
            preferences.changed(
                "channel",
                "all_channels",
                "spectrum",
                "bars",
                "average_s",
                "peak_hold",
                "plain_spectrogram",
            ),
            preferences.changed("view", "solo", "show_spectrogram", "show_measure", "in_melody"),
            inputs.source_changed,
            inputs.rate_hz_changed,
            preferences.changed("charts", "show_piano_roll"),
            calibrations.calibration_changed,
            targets.tuning_changed,
            tone.leak_hz_changed,
        )
        inputs.source_changed.connect(self._on_source_changed)
        inputs.preset_changed.connect(self.restart_curves)

    def reset_meter(self) -> None:
        """Start Leq, loudness, the average and the peak hold afresh."""
        self._meter_resets += 1
        self.restart_curves()

    def restart_curves(self) -> None:
        """Start the average and the peak hold afresh."""
        self._curve_restarts += 1
        self._update_config()

    def _on_source_changed(self) -> None:
        self.worker.source = self._inputs.source

    def _on_config_changed(self) -> None:
        self.worker.config = self.config

    def _update_config(self) -> None:
        settings = self._preferences.settings
        in_tuner = settings.view == "tuner"
        from_microphone = self._inputs.microphone is not None
        meter = MeterConfig(self._calibrations.calibration, converter=from_microphone)
        # A file has its own picture. Behind the Tuner, the ring keeps the sound to draw later.
        has_spectrogram = settings.keeps_spectrogram and not (self._inputs.player or in_tuner)
        has_spectrogram |= settings.view == "explain"  # the talk always opens on it
        self.config = Config(
            channel=settings.channel or None,
            tuning=self._targets.tuning,
            spectrum=resolving_bars(settings.spectrum, settings.bars, self._inputs.rate_hz),
            average_s=settings.average_s,
            peak_hold=settings.peak_hold,
            all_channels=settings.all_channels and settings.view == "analyzer",
            curve_restarts=self._curve_restarts,
            spectrogram=has_spectrogram,
            plain_spectrogram=settings.plain_spectrogram,
            spectrum_shows=not in_tuner,
            meter=meter if settings.show_measure or settings.solo == "measure" else None,
            meter_resets=self._meter_resets,
            note_meters=in_tuner,
            melody=settings.in_melody and not self._inputs.player,
            charts=settings.charts and not self._inputs.player,
            notes_tuning=with_strings(settings.tuning, ()) if settings.show_piano_roll else None,
            tone_hz=self._tone.leak_hz,
        )
