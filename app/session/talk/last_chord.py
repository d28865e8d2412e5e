"""Remembers the best moment of the last chord, so that it can be captured after it has died."""

import math
from dataclasses import dataclass

from app.session.events import Event
from app.worker import Display
from dspcore.arrays import amplitude_to_dbfs
from dspcore.lessons.sound import STEADY_S

_SHORTEST_CHORD_S = 0.25  # the same notes for less than this are a strum on its way, or a slip
_SHORTEST_NOTE_S = 0.35  # speech seldom stays on one pitch so long
_CHORD_PRIORITY_S = 20.0  # for so long after a chord, a single note is taken to be speech
_SETTLE_S = 0.15  # frames are ignored this long after a change, while the old notes linger
_ATTACK_DB = 6.0  # a rise that beats between strings do not reach
_STRONG_SHARE = 0.4  # of the strongest note
_LONGEST_RUN_S = 0.5  # only this much of a run adds weight, so a long decay cannot win


@dataclass
class _Run:
    """Frames in a row with the same notes."""

    midis: frozenset[int]
    start_s: float
    display: Display  # the first with enough of the run behind it, or else the newest
    age_s: float = 0.0
    weight: float = 0.0  # its notes' amplitudes, summed over time

    @property
    def notes_dbfs(self) -> float:
        """The level of its notes alone, without any other sound."""
        return amplitude_to_dbfs(math.hypot(*(n.amplitude for n in self.display.frame.notes)))


class LastChord:
    def __init__(self) -> None:
        self.sound_changed = Event()
        self._sound: object = None
        self._forget(since_s=0.0)

    def set_sound(self, sound: object) -> None:
        """Name what is playing. A chord is forgotten with the source or patch that played it."""
        if sound != self._sound:
            self._sound = sound
            self._forget(since_s=math.inf)
            self.sound_changed.emit()

    def _forget(self, *, since_s: float) -> None:
        self.since_s = since_s  # earlier frames may still hold some other sound
        self.best: Display | None = None
        self._run: _Run | None = None
        self._best: _Run | None = None
        self._newest_s = 0.0
        self._lowest_dbfs = 0.0  # since the best run was chosen
        self._has_new_attack = False  # the level has risen again from there

    def process(self, display: Display) -> None:
        """Take frames in order. Some may be left out, and some given twice."""
        frame = display.frame
        if self.since_s == math.inf:
            self.since_s = frame.time_s + _SETTLE_S
        elif frame.time_s < self._newest_s:  # a seek, or a microphone that was opened again
            self.since_s, self._run, self._best = 0.0, None, None
        self._newest_s, run = frame.time_s, self._run
        if frame.time_s < self.since_s:
            return
        best = self._best
        midis = frozenset(note.midi for note in frame.notes)
        self._lowest_dbfs = min(self._lowest_dbfs, frame.level_dbfs)
        self._has_new_attack |= frame.level_dbfs > self._lowest_dbfs + _ATTACK_DB
        if run is None or run.midis != midis or (run is best and self._has_new_attack):
            run = self._run = _Run(midis, frame.time_s, display)
        if run.age_s < STEADY_S:
            run.display = display
        step_s = min(frame.time_s - run.start_s, _LONGEST_RUN_S) - min(run.age_s, _LONGEST_RUN_S)
        run.weight += step_s * sum(note.amplitude for note in frame.notes)
        run.age_s = frame.time_s - run.start_s
        if run is not best and self._is_better(run):
            self._best = run
            self._has_new_attack = False
            self._lowest_dbfs = frame.level_dbfs
        if self._best and (self._best is not run or run.age_s >= STEADY_S):  # it will not change
            self.best = self._best.display

    def _is_better(self, run: _Run) -> bool:
        best = self._best
        lone = len(run.midis) == 1
        if not run.midis or run.age_s < (_SHORTEST_NOTE_S if lone else _SHORTEST_CHORD_S):
            return False
        if best is None:
            return True
        if lone and len(best.midis) > 1:
            return self._has_new_attack and run.start_s - best.start_s > _CHORD_PRIORITY_S
        if self._is_left_ringing(run, best):
            return False
        # An organ changes chord without an attack. A dying chord gains notes too, but faint ones.
        strong = _STRONG_SHARE * max(note.amplitude for note in best.display.frame.notes)
        added = [note for note in run.display.frame.notes if note.midi not in best.midis]
        return (
            self._has_new_attack
            or run.weight > best.weight
            or any(n.amplitude > strong for n in added)
        )

    def _is_left_ringing(self, run: _Run, best: _Run) -> bool:
        """Whether a run is the chord dying away. A voice over it would pass for a new attack."""
        has_no_new_note = {midi % 12 for midi in run.midis} <= {midi % 12 for midi in best.midis}
        has_faded = run.notes_dbfs < best.notes_dbfs - _ATTACK_DB
        has_risen_again = run.notes_dbfs > self._lowest_dbfs + _ATTACK_DB
        return has_no_new_note and has_faded and not has_risen_again
