"""The state of the arriving sound, sampled at a pace that people can read."""

from app.session.events import Evented
from app.session.sound.inputs import Inputs
from app.session.sound.takes import Takes
from app.session.timeline.timeline import Timeline


class InputStatus:
    problem, problem_changed = Evented[str | None]()  # what is wrong with the microphone
    level_dbfs, level_dbfs_changed = Evented[int | None]()
    peak_dbfs, peak_dbfs_changed = Evented[int | None]()  # the highest recent sample of any channel
    clipping, clipping_changed = Evented[bool]()
    channel, channel_changed = Evented[int | None]()  # the one that is analysed, counting from 1

    def __init__(self, inputs: Inputs, timeline: Timeline, takes: Takes) -> None:
        self._inputs = inputs
        self._timeline = timeline
        self._takes = takes
        self.problem = None
        self.is_deaf = False  # no sound arrives; this changes only together with `problem`
        self.level_dbfs = None
        self.peak_dbfs = None
        self.clipping = False
        self.channel = None
        inputs.source_changed.connect(self.poll)

    def poll(self) -> None:
        shown, analysis = self._timeline.shown, self._timeline.history.analysis
        microphone, is_silent = self._inputs.microphone, analysis and analysis.health.is_silent
        self.is_deaf = bool(microphone and (microphone.problem or is_silent))
        self.problem = self._find_problem()
        self.level_dbfs = round(shown.frame.level_dbfs) if shown else None
        is_arriving = shown and analysis and not self._timeline.frozen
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
        analysis = self._timeline.history.analysis
        if problem or not analysis:
            return problem
        return (analysis.health.is_silent and microphone.silence_warning) or analysis.health.warning
