"""The one timeline of live sound and files: where in the sound the screen is, and what it shows."""

import math
from dataclasses import replace
from enum import Enum, auto

from app.audio.ring import KEPT_S
from app.audio.sound import Excerpt, Sound, Span
from app.errors import NoSoundError, UserError
from app.formats.spectrum import Snapshot
from app.session.analysis_control import AnalysisControl
from app.session.events import Evented
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.sound.calibrations import Calibrations
from app.session.sound.inputs import Inputs
from app.session.timeline.audition import Audition
from app.session.timeline.file_transport import FileTransport
from app.session.timeline.history import History
from app.session.timeline.live_transport import LiveTransport
from app.session.timeline.selection import Selection, SelectionAverage
from app.session.timeline.transport import Transport
from app.session.timeline.viewport import Viewport
from app.worker import Display
from app.worker.renderer import Renderer
from app.worker.selection_analysis import with_channels
from app.worker.tiles import AnyTile
from dspcore import ChordEvent

_USUAL_RATE_HZ = 48000.0  # assumed until a frame has come


class Position(Enum):
    FOLLOWING = auto()  # the playhead moves, and the panels show the frame at it
    AT_MOMENT = auto()  # it rests, and they show that frame or a captured one
    OVER_SELECTION = auto()  # it rests, and they show the selection's average


class Timeline:
    """Each method changes the transport or the selection, and `_update` derives the rest.

    Times are the sound's own, except the viewport's. A `Display` equals only itself.
    """

    transport, transport_changed = Evented[Transport]()  # new for each source
    selection, selection_changed = Evented[Selection | None]()
    position, position_changed = Evented[Position]()
    shown, shown_changed = Evented[Display | None]()
    frozen, frozen_changed = Evented[bool]()  # the source's newer sound is kept from the screen
    is_looping, is_looping_changed = Evented[bool]()
    sound, sound_changed = Evented[Sound | None]()  # that can be selected, heard and saved
    rate_hz, rate_hz_changed = Evented[float]()  # of the last sound that was known

    def __init__(
        self,
        preferences: Preferences,
        notifications: Notifications,
        inputs: Inputs,
        control: AnalysisControl,
        calibrations: Calibrations,
    ) -> None:
        self._preferences = preferences
        self._notifications = notifications
        self._inputs = inputs
        self._control = control
        self._calibrations = calibrations
        self.history = History(control.worker)
        self.viewport = Viewport()
        self.average = SelectionAverage(notifications.jobs)
        self.audition = Audition(inputs)
        self.renderer: Renderer | None = None  # of `sound`
        self.transport = self._new_transport()
        self.selection = None
        self.position = Position.FOLLOWING
        self.shown = None
        self.frozen = False
        self.is_looping = False
        self.sound = None
        self.rate_hz = _USUAL_RATE_HZ
        self.captured: Display | None = None  # shown in place of the playhead's frame
        self._original: Display | None = None  # of `shown`, which may be under other settings
        self._polled_playhead_s = 0.0
        self._reset_viewport()
        inputs.source_changed.connect(self._on_source_changed)
        preferences.changed("spectrogram_s").connect(self._on_usual_span_changed)

    @property
    def title(self) -> str:
        return self._inputs.source.title

    @property
    def origin_s(self) -> float:
        """The time that stands at 0 on the axis: a file's start, or the newest live sound."""
        return self.transport.origin_s

    @property
    def playhead_s(self) -> float:
        return self.captured.time_s if self.captured else self.transport.playhead_s

    @property
    def tiles(self) -> list[AnyTile]:
        """The pictures of the sound so far. Each covers those before it."""
        renderer = self.renderer
        overview, visible = (renderer.overview, renderer.visible) if renderer else (None, None)
        return [tile for tile in (overview, self.transport.tile, visible) if tile]

    @property
    def selected_sound(self) -> Excerpt | None:
        selection, sound, channel = self.selection, self.transport.sound, self.transport.channel
        if not (selection and sound and channel):
            return None
        return Excerpt(sound, channel, selection.start, selection.end, selection.band_hz)

    def excerpt(self, span_s: Span) -> Excerpt | None:
        """Return what is held of the sound in a span, also while live sound is arriving."""
        if not (held := self.transport.held_sound()):
            return None
        sound, channel = held
        first_s, last_s = self.transport.extent_s
        start = round(max(span_s[0], first_s) * sound.rate_hz)
        end = round(min(span_s[1], last_s) * sound.rate_hz)
        return Excerpt(sound, channel, start, end) if start < end else None

    def snapshot(self, display: Display | None = None) -> Snapshot:
        """Return `display`, or else the frame on screen."""
        if not (shown := display or self.shown):
            raise NoSoundError("There is no sound on screen yet. Choose an input and try again.")
        when = f"at {shown.time_s:.3f} s"
        if shown.span_s:
            when = "average of {:.3f} to {:.3f} s".format(*shown.span_s)
        elif shown.average_s:
            when += f", averaged over {shown.average_s:.1f} s"
        return Snapshot(
            self.title,
            when,
            shown.spectrum,
            shown.mean_power,
            shown.frame.notes,
            shown.frame.chord,
            self._calibrations.scaling,
            shown.windows,
            channel=shown.frame.channel if self._inputs.channels > 1 or shown.channels else None,
            average_s=shown.average_s,
            held_power=shown.held_power,
            held_s=shown.held_s,
            channels=shown.channels,
        )

    def set_frozen(self, frozen: bool) -> None:
        if not frozen:
            self.captured = None
            self.audition.stop()
            self.transport.resume(self.selection.span_s if self.selection else None)
        elif self.shown or self.sound:
            self.transport.pause()
        self._update()

    def hold(self, display: Display) -> None:
        """Freeze on a frame other than the playhead's."""
        self.transport.pause(display.time_s)
        self.captured = display
        self._set_selection(None)

    def go_to(self, time_s: float) -> None:
        if self.shown or self.sound:
            self.captured = None
            self.transport.seek(time_s)
            self._set_selection(None)
            self.viewport.reveal(self.playhead_s - self.origin_s)

    def select(
        self,
        one_s: float,
        other_s: float,
        band_hz: Span | None = None,
        *,
        chord: ChordEvent | None = None,
    ) -> None:
        """Pause at the start of the span between two times. Raises UserError if it has no sound."""
        self.set_frozen(True)
        transport = self.transport
        if not self.sound:
            return
        first_s, last_s = transport.extent_s
        if max(one_s, other_s) < first_s or first_s == last_s:
            raise UserError(
                f"No sound is held there: only the last {KEPT_S:g} s are. Record (R) to keep more."
            )
        selection = Selection.between(
            (one_s, other_s), transport.extent_s, self.sound.rate_hz, band_hz
        )
        self.captured = None
        transport.seek(selection.span_s[0])
        self._set_selection(replace(selection, chord=chord))

    def toggle_loop(self) -> None:
        """Repeat the selection, or else all of the sound. A loop's end goes back to a selection."""
        transport, selection = self.transport, self.selection
        if selection and self.position is Position.FOLLOWING:
            transport.pause()
        elif transport.is_looping and not selection:
            transport.end_loop()
        else:
            self.captured = None
            self.audition.stop()
            transport.loop(selection.span_s if selection else None)
        self._update()

    def toggle_hearing(self) -> None:
        """Play the selection once, or stop playing it."""
        if self.audition.excerpt:
            self.audition.stop()
        elif excerpt := self.selected_sound:
            self.set_frozen(True)  # or a loop would play over it
            self.audition.play(excerpt)

    def show_span(self, start_s: float, end_s: float) -> None:
        """Move the viewport. Panning back from the newest live sound freezes it."""
        viewport = self.viewport
        if viewport.is_anchored and end_s < 0 and math.isclose(end_s - start_s, viewport.length_s):
            self.set_frozen(True)
        viewport.set_span(start_s, end_s)

    @property
    def column_batch(self) -> int:
        """How many columns of the history are worth drawing at a time."""
        return self._control.worker.column_batch

    def pace(self, period_s: float | None) -> None:
        """Say how often the screen is painted, if at all, so that the worker is ready each time."""
        # A paused file is still paced, because it seeks.
        if period_s is None or (self.transport.is_live and self.frozen):
            self._control.worker.pace_unseen()
        else:
            self._control.worker.pace(period_s)

    def advance(self) -> Display | None:
        """Fetch the worker's newest results, and return what belongs on screen now."""
        self.history.fetch(self._inputs.source.ring)
        self.transport.advance(self._control.config)
        self._update()
        return self.shown

    def poll(self) -> None:
        self.audition.poll()
        self.viewport.limits_s = self.transport.limits_s
        before_s, self._polled_playhead_s = self._polled_playhead_s, self.playhead_s - self.origin_s
        if self.position is Position.FOLLOWING and not self.selection:
            self.viewport.turn_page(before_s, self._polled_playhead_s)

    def close(self) -> None:
        self.transport.close()
        self.average.cancel()
        self.audition.stop()
        if self.renderer:
            self.renderer.stop()

    def _new_transport(self) -> Transport:
        inputs, notifications = self._inputs, self._notifications
        if player := inputs.player:
            return FileTransport(player, self.history, notifications.jobs, self._control.config)
        return LiveTransport(inputs.source, self.history, Audition(inputs))

    def _on_source_changed(self) -> None:
        """The parts of the timeline hear of a new source only from here, in this order."""
        self.close()
        self.captured = None
        self.history.fetch(None)
        self.history.accept()
        self._set_sound(None)
        self.transport = self._new_transport()
        self._reset_viewport()
        self._update()

    @property
    def _usual_span_s(self) -> Span:
        return self.transport.usual_s(self._preferences.settings.spectrogram_s)

    def _reset_viewport(self) -> None:
        viewport = self.viewport
        viewport.is_anchored = False
        viewport.limits_s = self.transport.limits_s
        viewport.usual_s = self._usual_span_s
        viewport.set_span(*viewport.usual_s)

    def _on_usual_span_changed(self) -> None:
        if self.viewport.usual_s != self._usual_span_s:
            self._reset_viewport()
            self._update()

    def _set_selection(self, selection: Selection | None) -> None:
        self.audition.stop()
        self.selection = selection
        self._update()

    def _update(self) -> None:
        """Derive the state from the transport and the selection. The frame comes last."""
        transport = self.transport
        if transport.sound is not self.sound:
            self._set_sound(transport.sound)
        self.viewport.set_anchored(transport.sound is None)
        excerpt = self.selected_sound
        chord = self.selection.chord if self.selection else None
        self.average.update(excerpt and replace(excerpt, band_hz=None), self._control.config, chord)
        if transport.is_moving:
            self.position = Position.FOLLOWING
        else:
            self.position = Position.OVER_SELECTION if self.selection else Position.AT_MOMENT
        self.frozen = transport.is_paused
        self.is_looping = transport.is_looping and self.position is not Position.OVER_SELECTION
        shown = self._choose_display()
        if known := (shown.frame if shown else self.sound):
            self.rate_hz = known.rate_hz
        self.shown = shown

    def _set_sound(self, sound: Sound | None) -> None:
        if self.renderer:
            self.renderer.stop()
        self.renderer = None
        if sound:
            jobs = self._notifications.jobs
            self.renderer = Renderer(sound, jobs, has_overview=self.transport.tile is None)
        self.selection = None
        self.sound = sound

    def _choose_display(self) -> Display | None:
        config = self._control.config
        if self.position is Position.OVER_SELECTION and self.average.display:
            self._original = self.average.display
            return self.average.display
        before, self._original = self._original, self.captured or self.transport.display(config)
        display = self.shown if self._original is before else self._original
        if not (display and self.frozen) or (display is self.shown and display.config == config):
            return display
        display = display if display.config == config else display.under(config)
        return with_channels(display, self.sound) if self.sound else display
