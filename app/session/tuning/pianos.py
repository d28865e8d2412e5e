"""The piano being tuned: its measurements, its targets, and its place among the saved ones."""

import time
from dataclasses import replace
from pathlib import Path

from app.errors import UserError
from app.formats.piano import LONGEST_NAME, Key, Piano
from app.resource_tables import PIANO, find_name, instruments
from app.session.events import Event, Evented, observe
from app.session.notifications import Notifications
from app.session.settings.preferences import Preferences
from app.session.tuning.piano_store import PianoStore
from dspcore import Frame, Tuning
from dspcore.music.notes import cents_between
from dspcore.music.stretch import GUIDE_KEYS, KEYS, derive_stretch, fit_curve

FEWEST_NOTES = 5  # of the guide's six, since one string may be dead or false
_NEIGHBOURS = 3  # semitones from a key of the guide; a flat piano's C may sound as an A
_FIRST_NAME = "My piano"
_SAVE_AFTER_S = 3.0  # a ringing key is measured many times a second
OWN_CENTS = (-400, 60)  # of a locked key. Pianos fall flat; further off, another key was played.


class Pianos:
    """The targets change only in `fit` and `set_stretch`."""

    locked_key, locked_key_changed = Evented[int | None]()

    def __init__(
        self, settings_file: Path, preferences: Preferences, notifications: Notifications
    ) -> None:
        self.piano: Piano | None = None  # None unless Piano is the instrument
        self.piano_changed = Event()  # another piano, name or targets
        self.key_measured = Event()  # many times a second, while a key rings
        self.locked_key = None
        self.names: list[str] = []
        self._file = settings_file
        self._preferences = preferences
        self._notifications = notifications
        self._saved = Event()
        self._store: PianoStore | None = None
        self._unsaved_since_s: float | None = None
        self._save_failed = False
        self._opened_as = ""  # the setting that chose the piano
        observe(self._open_chosen, preferences.changed("instrument", "piano"))

    @property
    def guide(self) -> list[int | None]:
        """For each key that the guide asks for, the nearest whose inharmonicity is known."""
        known = sorted(self._inharmonicities)
        near = ([m for m in known if abs(m - key) <= _NEIGHBOURS] for key in GUIDE_KEYS)
        return [
            min(midis, key=lambda midi: abs(midi - key), default=None)
            for key, midis in zip(GUIDE_KEYS, near, strict=True)
        ]

    @property
    def can_fit(self) -> bool:
        return sum(midi is not None for midi in self.guide) >= FEWEST_NOTES

    def applied_to(self, tuning: Tuning) -> Tuning:
        stretch = self.piano.stretch if self.piano else None
        return replace(tuning, stretch=stretch, locked_key=self.locked_key)

    def mark_key(self, frame: Frame, hz: float) -> None:
        """Keep `hz`, the settled pitch of the frame's key."""
        if not (self.piano and (target := frame.target) and target.midi in KEYS):
            return
        if not OWN_CENTS[0] <= cents_between(hz, target.hz) <= OWN_CENTS[1]:
            return
        # B falls as the tension rises, so a flat string will have less of it at pitch.
        b = frame.inharmonicity and frame.inharmonicity * (hz / target.hz) ** 2
        old = self.piano.keys.get(target.midi)
        key = Key(hz, b or (old.inharmonicity if old else None))
        self.piano = replace(self.piano, keys={**self.piano.keys, target.midi: key})
        self._unsaved_since_s = self._unsaved_since_s or time.perf_counter()
        self.key_measured.emit()
        if not self.piano.stretch and None not in self.guide:
            self.fit()

    def fit(self) -> None:
        """Make the targets anew from every key measured so far."""
        assert self.piano
        old, measured = self.piano.stretch, self._inharmonicities
        new = derive_stretch(fit_curve(measured), self.piano.stretch_percent)
        self._retune(replace(self.piano, stretch=new))
        if old:
            moved = max(abs(a - b) for a, b in zip(old.cents, new.cents, strict=True))
            words = f"No target moved by more than {moved:.1f} cents."
        else:
            words = "The targets are ready, and stay put while you tune."
        self._notifications.notify(f"Fitted to {len(measured)} notes. {words}")

    def set_stretch(self, percent: float) -> None:
        if (piano := self.piano) and piano.stretch and percent != piano.stretch_percent:
            stretch = derive_stretch(piano.stretch.inharmonicity, percent)
            self._retune(replace(piano, stretch=stretch, stretch_percent=percent))

    def lock(self, midi: int | None) -> None:
        self.locked_key = midi

    def choose(self, name: str) -> None:
        self._preferences.change(instrument=PIANO, piano=name, view="tuner")
        self._open_chosen()  # the setting may have been this already, with no such piano saved

    def add(self, name: str) -> None:
        self._free_name(name).save(Piano(name))
        self.choose(name)

    def rename(self, name: str) -> None:
        assert self.piano
        if name != (old := self.piano.name):
            self._free_name(name, but=old).rename(self.piano, name)
            self.piano = self._unsaved_since_s = None
            self.choose(name)

    def delete(self) -> None:
        assert self.piano and self._store
        name = self.piano.name
        self._store.delete(name)
        self.piano = self._unsaved_since_s = None
        self.choose("")
        self._notifications.notify(f"Deleted the piano “{name}”.")

    def save(self, *, after_s: float = _SAVE_AFTER_S) -> None:
        """Write what has been unsaved for so long. After a failure, try again but say it once."""
        since_s = self._unsaved_since_s
        if not (
            self.piano and self._store and since_s and time.perf_counter() - since_s >= after_s
        ):
            return
        try:
            self._store.save(self.piano)
            self._unsaved_since_s, self._save_failed = None, False
            self._saved.emit()
        except UserError as error:
            if not self._save_failed:
                words = f"The piano was not saved: {error}."
                self._notifications.warn(words, until=[self._saved])
            self._unsaved_since_s, self._save_failed = time.perf_counter(), True

    @property
    def _inharmonicities(self) -> dict[int, float]:
        keys = self.piano.keys if self.piano else {}
        return {midi: key.inharmonicity for midi, key in keys.items() if key.inharmonicity}

    def _retune(self, piano: Piano) -> None:
        self.piano, self._unsaved_since_s = piano, time.perf_counter()
        self.save(after_s=0)
        self.piano_changed.emit()

    def _free_name(self, name: str, but: str = "") -> PianoStore:
        """Refuse a name that `--instrument` could not tell from another; return the shelf."""
        self.save(after_s=0)
        store = PianoStore(self._file)
        if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
            raise ValueError(f"Give it a name of up to {LONGEST_NAME} letters, such as Hall grand.")
        other, tunings = store.find(name), self._preferences.settings.own_tunings
        if (other and other.name != but) or name in tunings or find_name(name, instruments()):
            raise ValueError(
                f"There is already an instrument called “{name}”. Choose another name."
            )
        return store

    def _open_chosen(self) -> None:
        settings = self._preferences.settings
        wanted = settings.instrument == PIANO
        if wanted == bool(self.piano) and (not self.piano or self._opened_as == settings.piano):
            return
        self.save(after_s=0)
        self.piano = self._unsaved_since_s = None
        self._opened_as = settings.piano
        if wanted:
            self._store = store = PianoStore(self._file)  # another window may have added some
            for problem in store.problems:
                self._notifications.warn(f"{problem}.")
            saved = store.pianos.get(settings.piano) or next(iter(store.pianos.values()), None)
            self.piano = saved or Piano(_FIRST_NAME)
            self.names = sorted({*store.pianos, self.piano.name}, key=str.casefold)
        self.locked_key = None
        self.piano_changed.emit()
