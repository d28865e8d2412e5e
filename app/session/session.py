"""One run of the program: its parts, and what passes between them."""

import time
from dataclasses import replace
from pathlib import Path

from app.audio.microphone import Microphone
from app.audio.paced import PacedSource
from app.audio.player import FilePlayer
from app.audio.source import Source
from app.errors import UserError
from app.formats.calibration import to_stored
from app.formats.spectrum import Curve, Snapshot
from app.resource_tables import with_strings
from app.session.calibrations import input_key, scaling_for
from app.session.diagnostics import Diagnostics
from app.session.inputs import Inputs
from app.session.last_chord import LastChord
from app.session.notifications import Notification, Notifications
from app.session.pianos import Pianos
from app.session.pinned import PinnedFile
from app.session.preferences import Preferences
from app.session.reference_tone import ReferenceTone
from app.session.screen import Screen
from app.session.settings import Settings
from app.session.takes import Takes
from app.worker import Config, Display, Worker
from app.worker.metering import MeterConfig
from dspcore import Tuning
from dspcore.measure.weighting import UNCALIBRATED, Calibration

_QUIT_PATIENCE_S = 1.0  # a hung driver must not hold the program


class Session:
    """Belongs to the GUI thread. No method waits for a device."""

    def __init__(self, settings_file: Path) -> None:
        self.notifications = Notifications()
        self.preferences = Preferences(settings_file, self.notifications)
        self.inputs = Inputs()
        self.takes = Takes(self.notifications)
        self.diagnostics = Diagnostics()
        self._pinned = PinnedFile(settings_file, self.notifications)
        self.reference: Curve | None = self._pinned.curve
        self.last_chord = LastChord()
        self._locked: tuple[str, int | None] = ("", None)  # an instrument and one of its strings
        self.tone = ReferenceTone(self.inputs, self._reconfigure)
        self.input_key: str | None = None
        self.scaling = scaling_for(self.settings, None)
        self._meter_resets = 0
        self.pianos = Pianos(settings_file, self.preferences, self.notifications, self._reconfigure)
        self.worker = Worker(self._config(self._tuning()))
        self.screen = Screen(self.inputs, self.worker, self.notifications)
        self.preferences.listeners.append(self._reconfigure)

    @property
    def settings(self) -> Settings:
        return self.preferences.settings

    @property
    def config(self) -> Config:
        return self.worker.config

    @property
    def shown(self) -> Display | None:
        return self.screen.shown

    @property
    def frozen(self) -> bool:
        return self.screen.frozen

    @property
    def problem(self) -> str | None:
        """What is wrong with the input now."""
        microphone = self.inputs.microphone
        if microphone is None:
            return None
        take = self.takes.current
        if microphone.problem and take and take.paths:
            return f"{microphone.problem} The recording so far is safe in {take.paths[0]}."
        analysis = self.screen.analysis
        return microphone.problem or (analysis.health.warning if analysis else None)

    @property
    def clipping(self) -> bool:
        """The generator never clips: its samples may exceed 1 and stay true."""
        analysis = self.screen.analysis if self.shown and not self.inputs.generator else None
        return analysis is not None and analysis.health.clipping

    @property
    def calibration(self) -> Calibration:
        return self.scaling.calibration

    def calibrate(self, calibration: Calibration) -> None:
        """Keep this for the present input."""
        if self.input_key is None:
            raise UserError("Only a microphone or a file can be calibrated. Choose one first.")
        stored = self.settings.calibrations | {self.input_key: to_stored(calibration)}
        if calibration == UNCALIBRATED:
            del stored[self.input_key]
        self.preferences.change(calibrations=stored)

    def reset_meter(self) -> None:
        self._meter_resets += 1
        self._reconfigure()

    def lock_string(self, string: int | None) -> None:
        self._locked = (self.settings.instrument, string)
        self._reconfigure()

    def use(self, source: Source) -> None:
        self.inputs.use(source)
        self.screen.release()
        self.notifications.expire_refusals()
        self.worker.source = source
        self._reconfigure()

    def chosen_microphone(self, *, held: bool = False) -> Microphone:
        """Return the input that the settings name, not yet started."""
        return Microphone(self.settings.device_name, self.settings.device_host, held=held)

    def use_microphone(self) -> None:
        self.use(self.chosen_microphone())

    def open_file(self, path: str) -> None:
        try:
            self.use(FilePlayer(path))
        except UserError as error:
            self.notifications.refuse(str(error))

    def advance(self) -> Display | None:
        """Set `shown` to what belongs on screen now, and return it."""
        source, analysis = self.inputs.source, self.worker.analysis
        if self.worker.source is not source:  # a preset at another rate is a new generator
            self.worker.source = source
            self.screen.release()
        self.takes.follow(source.ring)  # what is on screen can be saved at once
        latest = analysis.latest if analysis and analysis.ring is source.ring else None
        # Chords are listened for while the screen is frozen too, so that a new one can be captured.
        patch = self.inputs.preset.patch if self.inputs.generator else None
        self.last_chord.listen_to((source, patch))
        if latest:
            self.last_chord.follow(latest)
        self.screen.advance(analysis if latest else None)
        return self.shown

    def poll(self) -> list[Notification]:
        """Do the slow housekeeping, and return what the user should be told."""
        self.inputs.poll()
        self._pinned.follow(self.reference)
        self.takes.follow(self.inputs.source.ring)
        if self.inputs.microphone:
            self.inputs.microphone.pinned = self.takes.current is not None
        for waiting in (self.inputs.source.notifications, self.worker.notifications):
            while waiting:
                self.notifications.warn(waiting.pop(0))
        cue: PacedSource | None = self.inputs.cue
        if cue and cue.has_no_output:
            self.inputs.play_cue(None)
            self.notifications.warn(
                "There is no sound output to play on. Connect one and try again.",
                until=lambda: bool(self.inputs.cue and self.inputs.cue.is_audible),
            )
        self._reconfigure()  # the input may have changed, or the tone ended
        self.pianos.save()
        return self.notifications.take()

    def snapshot(self, display: Display | None = None) -> Snapshot:
        """Return `display`, or else the frame on screen."""
        if not (shown := display or self.shown):
            raise UserError("There is no sound on screen yet. Choose an input and try again.")
        when = f"at {shown.time_s:.3f} s"
        if shown.span_s:
            when = "average of {:.3f} to {:.3f} s".format(*shown.span_s)
        elif shown.average_s:
            when += f", averaged over {shown.average_s:.3g} s"
        title, notes = self.inputs.source.title, (shown.frame.notes, shown.frame.chord)
        return Snapshot(
            title, when, shown.spectrum, shown.mean_power, *notes, self.scaling, shown.windows
        )

    def close(self) -> bool:
        """Finish every file and stop every thread. Return False if a driver is still hanging."""
        self.takes.close(self.inputs.source.ring)
        self.worker.stop()
        threads = [self.worker.thread, *self.inputs.stop()]
        self.notifications.finish_jobs()  # one of which may be loading a reference
        self._pinned.follow(self.reference)
        self.notifications.finish_jobs()
        self.pianos.save(after_s=0)
        self.preferences.save(again=True)
        deadline_s = time.monotonic() + _QUIT_PATIENCE_S
        for thread in threads:
            thread.join(max(deadline_s - time.monotonic(), 0))
        return not any(thread.is_alive() for thread in threads)

    def _tuning(self) -> Tuning:
        """Only the Tuner reads against an instrument."""
        settings, (instrument, string) = self.settings, self._locked
        if settings.view != "tuner":
            return with_strings(settings.tuning, ())
        locked = string if instrument == settings.instrument else None
        return self.pianos.applied_to(replace(settings.tuning, locked_string=locked))

    def _config(self, tuning: Tuning) -> Config:
        settings = self.settings
        in_tuner = settings.view == "tuner"
        hears_tone = self.tone.is_playing and self.inputs.microphone and not settings.headphones
        meter = MeterConfig(self.calibration, converter=self.inputs.microphone is not None)
        return Config(
            channel=settings.channel or None,
            tuning=tuning,
            spectrum=settings.spectrum,
            average_s=settings.average_s,
            peak_hold=settings.peak_hold,
            spectrogram=settings.show_spectrogram or settings.solo == "spectrogram",
            spectrum_shows=not in_tuner,
            meter=meter if settings.show_measure or settings.solo == "measure" else None,
            meter_resets=self._meter_resets,
            note_meters=in_tuner,
            tone_hz=self.tone.target.hz if hears_tone else None,
        )

    def _reconfigure(self) -> None:
        self.input_key = input_key(self.inputs.source, self.settings.channel)
        if (scaling := scaling_for(self.settings, self.input_key)) != self.scaling:
            self.scaling = scaling  # a new one makes the plots lay themselves out again
        tuning = self._tuning()
        self.tone.update(tuning, self.settings)
        old, new = self.config, self._config(tuning)
        if new == old:
            return
        self.worker.config = replace(new, tuning=old.tuning) if new.tuning == old.tuning else new
        if (player := self.inputs.player) and player.paused and new.channel != old.channel:
            player.seek(player.position_s)
