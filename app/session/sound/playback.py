"""The position and the loop of the file that is playing, which its own thread moves."""

from app.session.events import Event, Field
from app.session.sound.inputs import Inputs


class Playback:
    position_s = Field[float]()
    looping = Field[bool]()  # the whole file or a part of it
    has_no_output = Field[bool]()
    overview_sum = Field[float]()  # grows while the waveform's overview is being read

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self.position_s, self.position_s_changed = 0.0, Event()
        self.looping, self.looping_changed = False, Event()
        self.has_no_output, self.has_no_output_changed = False, Event()
        self.overview_sum, self.overview_sum_changed = 0.0, Event()
        inputs.source_changed.connect(self.poll)

    def toggle_loop(self) -> None:
        if player := self._inputs.player:
            player.looping = not (player.looping or player.span_s)
            player.loop_span(None)
            self.poll()

    def poll(self) -> None:
        if not (player := self._inputs.player):
            self.looping = False
            return
        self.position_s = player.position_s
        self.looping = player.looping or player.span_s is not None
        self.has_no_output = player.has_no_output
        self.overview_sum = float(player.overview.sum())
