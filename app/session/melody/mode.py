"""The Melody mode's state: the practice that is shown, and its summary."""

import threading
import time

from app.resource_tables import with_strings
from app.session.analysis_control import AnalysisControl
from app.session.events import Event, Field
from app.session.melody.note_player import NotePlayer
from app.session.melody.practice import Practice
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.timeline.screen import Screen
from app.worker.melody import FileMelody
from dspcore import Intonation, Tuning

_REST_PER_NOTE_S = 1e-4  # between summaries, whose cost grows with the number of notes


class Melody:
    """A file is read whole. Live sound is added as it comes, while the mode shows.

    The microphone's practice is kept while another source is used.
    """

    practice = Field[Practice]()
    intonation = Field[Intonation]()
    now_s = Field[float]()  # in the practice: its end, or where a file is playing
    progress = Field[float | None]()  # the share of a file that has been read, until all has

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        inputs: Inputs,
        control: AnalysisControl,
        screen: Screen,
    ) -> None:
        self._preferences, self._notifications, self._inputs = preferences, notifications, inputs
        self._control, self._screen = control, screen
        self.player = NotePlayer(inputs, screen)
        self._microphone_practice = Practice(self._tuning)
        self.practice, self.practice_changed = self._microphone_practice, Event()
        self.intonation, self.intonation_changed = self.practice.intonation(), Event()
        self.now_s, self.now_s_changed = 0.0, Event()
        self.progress, self.progress_changed = None, Event()
        self._file: FileMelody | None = None
        self._revision, self._summary_due_s = 0, 0.0
        inputs.source_changed.connect(self._on_source_changed)
        preferences.changed("channel").connect(self._on_channel_changed)
        preferences.changed("tuning").connect(self._summarise)
        self.practice_changed.connect(self._summarise)
        preferences.changed("in_melody").connect(self.poll)
        screen.latest_changed.connect(self._on_latest_changed)

    def reset(self) -> None:
        """Start again. A file is read anew."""
        self._stop_reading()
        practice = Practice(self._tuning)
        if self._inputs.microphone:
            self._microphone_practice = practice
        self.practice, self.now_s = practice, 0.0
        self.poll()

    def poll(self) -> None:
        if self._inputs.player:
            self._read_file()
        else:
            self._read_live()
        self.player.poll()
        if self.practice.revision != self._revision and time.perf_counter() >= self._summary_due_s:
            self._summarise()

    def close(self) -> list[threading.Thread]:
        """Return the thread that may still be reading a file."""
        threads = [self._file.thread] if self._file else []
        self._stop_reading()
        return threads

    @property
    def _tuning(self) -> Tuning:
        return with_strings(self._preferences.settings.tuning, ())

    def _on_latest_changed(self) -> None:
        if self._preferences.settings.in_melody:
            self.poll()

    def _on_source_changed(self) -> None:
        self._stop_reading()
        is_microphone = self._inputs.microphone is not None
        self.practice = self._microphone_practice if is_microphone else Practice(self._tuning)
        self.now_s = self.practice.end_s
        self._read_file()

    def _on_channel_changed(self) -> None:
        if self._inputs.player:
            self.reset()

    def _stop_reading(self) -> None:
        if self._file:
            self._file.stop()
        self._file, self.progress = None, None

    def _summarise(self) -> None:
        practice = self.practice
        practice.set_tuning(self._tuning)
        self._revision = practice.revision
        self._summary_due_s = time.perf_counter() + _REST_PER_NOTE_S * len(practice.events)
        self.intonation = practice.intonation()

    def _read_file(self) -> None:
        player, settings = self._inputs.player, self._preferences.settings
        if not (player and settings.in_melody):
            return
        file = self._file = self._file or FileMelody(player.sound.path, settings.channel or None)
        is_reading = file.thread.is_alive()  # asked first, so that no last block is missed
        for block in file.queue.take():
            self.practice.add(block)
        self.progress = min(self.practice.end_s / player.duration_s, 1.0) if is_reading else None
        self.now_s = self._screen.shown.time_s if self._screen.shown else self.now_s
        if file.problem:
            self._notifications.warn(file.problem)
            file.problem = None

    def _read_live(self) -> None:
        analysis, practice = self._control.worker.analysis, self.practice
        if not analysis or analysis.ring is not self._inputs.source.ring:
            return
        is_frozen = self._screen.frozen
        for block in analysis.melody.take():
            # The microphone hears a note that is played again, and a frozen screen is a pause.
            is_muted = is_frozen or (self._inputs.microphone and self.player.is_audible)
            practice.add_live(block, analysis.ring, is_muted=bool(is_muted))
        if not is_frozen:
            self.now_s = practice.end_s
