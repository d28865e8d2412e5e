"""Which moment the talk is about, and the saving and reopening of it."""

import itertools
import os
import threading
from dataclasses import replace
from pathlib import Path

from app.audio.output.replay import Replay
from app.errors import NoSoundError, UserError
from app.formats.moments import Moment, encode_moment, read_moment
from app.session.analysis_control import AnalysisControl
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.inputs import Inputs
from app.session.talk.built_in import built_in_moment
from app.session.talk.last_chord import LastChord
from app.session.timeline.timeline import Timeline
from app.storage import dated_stem, make_folder, numbered, write_atomically
from app.worker import Display
from dspcore import Analyzer
from dspcore.analyzer import reread
from dspcore.lessons.sound import Example
from dspcore.synth import render

_KEPT_S = 1.5  # of sound, as a frame holds it
_STRUM_S = 1.0  # a better moment this soon after the kept one is of the same strum
_LIVE_EVERY_S = 0.25  # with no note to keep, the picture follows the sound at this pace
_STEM = "moment"
_naming = threading.Lock()  # two saves in one second must not pick the same name


class Moments:
    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        inputs: Inputs,
        timeline: Timeline,
        analysis: AnalysisControl,
        last_chord: LastChord,
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._inputs = inputs
        self._timeline = timeline
        self._analysis = analysis
        self._last_chord = last_chord
        self._kept: Display | None = None
        self._was_frozen = False  # the kept sound, which was therefore chosen by hand
        self._settled_s = 0.0  # after this a kept chord is not replaced
        self._live: Display | None = None
        self._made: tuple[Display, Moment] | None = None
        self._opened: Path | None = None
        last_chord.sound_changed.connect(self.forget)

    def choose(self) -> tuple[Display, Moment] | None:
        """Return the frozen frame, or else the last chord, which is then kept until `forget`."""
        shown, frozen = self._timeline.shown, self._timeline.frozen
        if shown and shown.frame.notes and frozen and not self._timeline.transport.has_ended:
            self._kept = shown
            self._settled_s = 0.0
            self._was_frozen = True
        elif (best := self._last_chord.best) and self._should_replace(best):
            if self._kept is None or best.frame.time_s > self._settled_s:
                self._settled_s = best.frame.time_s + _STRUM_S
            self._kept = best
            self._was_frozen = False
        display = self._kept or (shown if frozen else self._live_sound(shown))
        if display is None:
            return None
        if not self._made or self._made[0] != display:
            self._made = display, self._moment(display)
        return self._made

    def for_talk(self) -> Moment:
        """Return the chosen moment, or the built-in chord if nothing was played for the talk.

        A single note from the microphone is likely a whistle or a voice, unless it was captured.
        """
        if not (chosen := self.choose()):
            return built_in_moment()
        moment = chosen[1]
        inputs = self._inputs
        fewest_notes = 2 if inputs.microphone and not self._was_frozen else 1
        return (
            moment if inputs.generator or len(moment.notes) >= fewest_notes else built_in_moment()
        )

    @property
    def hears_nothing(self) -> bool:
        """Whether the microphone is missing, has failed or is muted."""
        microphone, shown = self._inputs.microphone, self._timeline.shown
        if microphone is None or self._timeline.frozen:
            return False
        return bool(microphone.problem) or (shown is not None and not shown.frame.samples.any())

    def forget(self) -> None:
        self._kept = self._live = None

    def follow(self) -> None:
        """Let go of the kept sound for a newer one, but never of a chord for a single note."""
        kept, best = self._kept, self._last_chord.best
        if kept and best and len(best.frame.notes) >= min(len(kept.frame.notes), 2):
            self._kept = None

    def capture(self) -> None:
        """Freeze every view on the best moment of the last chord."""
        if not (best := self._last_chord.best):
            raise UserError("No note has been heard yet. Play a chord and let it ring a moment.")
        self._timeline.hold(best)

    def current(self) -> Moment:
        if not (chosen := self.choose()):
            raise NoSoundError("There is no sound yet. Choose an input and play a chord.")
        return chosen[1]

    def save(self) -> None:
        moment = self.current()
        folder = self._preferences.settings.output_folder
        first = folder / f"{dated_stem(_STEM)}.wav"

        def write() -> str:
            make_folder(folder)
            with _naming:
                path = next(itertools.filterfalse(os.path.exists, numbered(first)))
                write_atomically(path, encode_moment(moment))
            return f"Saved {path}"

        self._opened = None
        self._notifications.run(write)

    def reopen(self) -> None:
        """Open the newest saved moment, or the one before the one that is open."""
        folder = self._preferences.settings.output_folder
        try:
            paths = sorted(folder.glob(f"{_STEM}*.wav"), key=lambda p: (p.stat().st_mtime, p.stem))
        except OSError:
            paths = []
        if not paths:
            raise UserError(f"{folder} holds no saved moment. Capture a chord and save it first.")
        is_open = self._opened in paths and self._inputs.source.title == self._opened.name
        self.open(paths[paths.index(self._opened) - 1] if self._opened and is_open else paths[-1])

    def open(self, path: str | Path) -> None:
        """Freeze on a saved moment. It becomes the source, so a dead microphone is left behind."""
        config = self._analysis.config
        moment = read_moment(Path(path))
        analyzer = Analyzer(moment.rate_hz, spectrum=None, meters=False)
        frame = analyzer.process(moment.samples[len(moment.samples) % analyzer.hop :])[-1]
        # The notes are the saved ones, whatever a later detector would make of the sound.
        frame = replace(frame, notes=moment.notes, chord=moment.chord)
        frame = reread(frame, config.tuning, config.spectrum)
        assert frame.spectrum
        display = Display(config, frame, frame.time_s, 0.0, frame.spectrum, None, 0.0, None)
        self._inputs.use(Replay(Path(path).name, moment.samples, round(moment.rate_hz)))
        self._timeline.hold(display)
        self._made = (display, replace(moment, notes=frame.notes))
        self._opened = Path(path)
        self._notifications.notify(f"Opened {path}")

    def _should_replace(self, best: Display) -> bool:
        if (kept := self._kept) is None:
            return True
        fuller = len(kept.frame.notes) < 2 <= len(best.frame.notes)
        time_s = best.frame.time_s
        return time_s > kept.frame.time_s and (fuller or time_s < self._settled_s)

    def _live_sound(self, shown: Display | None) -> Display | None:
        """Return the live sound, without the passing notes that speech has."""
        if shown is None:
            self._live = None
        elif not self._live or abs(shown.frame.time_s - self._live.frame.time_s) > _LIVE_EVERY_S:
            self._live = replace(shown, frame=replace(shown.frame, notes=(), chord=None))
        return self._live

    def _moment(self, display: Display) -> Moment:
        frame, inputs = display.frame, self._inputs
        if self._made and self._made[0].frame.samples is frame.samples:  # under other settings
            same = self._made[1]
            if (same.notes, same.chord) == (frame.notes, frame.chord):
                return same
            return replace(same, notes=frame.notes, chord=frame.chord)
        rate_hz, size = frame.rate_hz, inputs.preset.size
        if inputs.generator and size and frame.time_s >= self._last_chord.since_s:
            # A worked example's numbers are those from the generator's time 0.
            lead = round(_KEPT_S / 2 * rate_hz)
            samples = render(inputs.preset.patch, -lead, size + 2 * lead, rate_hz)
            return Moment(samples, rate_hz, frame.notes, frame.chord, Example(lead, size))
        return Moment(frame.samples[-round(_KEPT_S * rate_hz) :], rate_hz, frame.notes, frame.chord)
