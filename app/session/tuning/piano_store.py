"""The folder of saved pianos, one file each."""

import os
import re
from dataclasses import replace
from pathlib import Path

from app.errors import UserError, file_error
from app.formats.piano import Piano, piano_json, read_piano
from app.storage import make_folder, numbered, write_atomically


class PianoStore:
    """A file that cannot be read is named in `problems`, and never written over."""

    def __init__(self, settings_file: Path) -> None:
        self.pianos: dict[str, Piano] = {}
        self.problems: list[str] = []
        self._folder = settings_file.with_name("pianos")
        self._paths: dict[str, Path] = {}
        for path in sorted(self._folder.glob("*.json")) if os.path.isdir(self._folder) else ():
            try:
                piano = read_piano(path)
                if first := self._paths.get(piano.name):
                    raise UserError(f"{path}: {first.name} has the same name in it; change one")
            except UserError as error:
                self.problems.append(str(error))
            else:
                self.pianos[piano.name], self._paths[piano.name] = piano, path

    def find(self, name: str) -> Piano | None:
        """Return the piano of that name, in whatever case it is typed."""
        alike = (p for p in self.pianos.values() if p.name.casefold() == name.strip().casefold())
        return self.pianos.get(name) or next(alike, None)

    def save(self, piano: Piano) -> None:
        """Write what differs from this shelf's copy, and keep what another window has saved."""
        name, old = piano.name, self.pianos.get(piano.name)
        path = self._paths.get(name) or self._new_path(name)
        merged = piano
        if old and os.path.exists(path) and (theirs := read_piano(path)) != old:
            ours = {midi: key for midi, key in piano.keys.items() if key != old.keys.get(midi)}
            targets = theirs if piano.stretch == old.stretch else piano
            merged = Piano(name, {**theirs.keys, **ours}, targets.stretch, targets.stretch_percent)
        make_folder(self._folder)
        write_atomically(path, piano_json(merged))
        self.pianos[name], self._paths[name] = piano, path

    def rename(self, piano: Piano, name: str) -> None:
        """The old file goes only when the new one is whole."""
        self.save(replace(self.pianos.get(piano.name, piano), name=name))
        self.delete(piano.name)

    def delete(self, name: str) -> None:
        if path := self._paths.get(name):
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                raise file_error(path, error) from None
            del self.pianos[name], self._paths[name]

    def _new_path(self, name: str) -> Path:
        # The prefix keeps a piano called "Con" or "Aux" legal on Windows.
        stem = "-".join(["piano", *re.findall(r"[a-z0-9]+", name.lower())])
        return next(p for p in numbered(self._folder / f"{stem}.json") if not os.path.exists(p))
