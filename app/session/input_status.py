"""The state of the arriving sound, sampled at a pace that people can read."""

from app.session.events import Event, Field
from app.session.sound.inputs import Inputs
from app.session.sound.takes import Takes
from app.session.timeline.screen import Screen


class InputStatus:
    problem = Field[str | None]()  # what is wrong with the microphone
    level_dbfs = Field[int | None]()
    peak_dbfs = Field[int | None]()  # the highest recent sample of any channel
    clipping = Field[bool]()
    channel = Field[int | None]()  # the one that is analysed, counting from 1

    def __init__(self, inputs: Inputs, screen: Screen, takes: Takes) -> None:
        self._inputs, self._screen, self._takes = inputs, screen, takes
        self.problem, self.problem_changed = None, Event()
        self.is_deaf = False  # no sound arrives; this changes only together with `problem`
        self.level_dbfs, self.level_dbfs_changed = None, Event()
        self.peak_dbfs, self.peak_dbfs_changed = None, Event()
        self.clipping, self.clipping_changed = False, Event()
        self.channel, self.channel_changed = None, Event()
        inputs.source_changed.connect(self.poll)

    def poll(self) -> None:
        shown, analysis = self._screen.shown, self._screen.analysis
        microphone, is_silent = self._inputs.microphone, analysis and analysis.health.is_silent
        self.is_deaf = bool(microphone and (microphone.problem or is_silent))
        self.problem = self._find_problem()
        self.level_dbfs = round(shown.frame.level_dbfs) if shown else None
        is_arriving = shown and analysis and not self._screen.frozen
        self.peak_dbfs = round(analysis.health.peak_dbfs) if is_arriving and analysis else None
        self.channel = shown.frame.channel if shown else None
        # The generator never clips: its samples may exceed 1 and stay true.
        can_clip = shown is not None and not self._inputs.generator
        self.clipping = can_clip and analysis is not None and analysis.health.clipping

    def _find_problem(self) -> str | None:
        if (microphone := self._inputs.microphone) is None:
            return None
        problem, take = microphone.problem, self._takes.current
        if problem and take and take.paths:
            return f"{problem} The recording so far is safe in {take.paths[0]}."
        analysis = self._screen.analysis
        if problem or not analysis:
            return problem
        return (analysis.health.is_silent and microphone.silence_warning) or analysis.health.warning
