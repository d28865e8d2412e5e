"""`tonescope menu`: an entry in the menu of a Linux desktop, for this user alone."""

import os
import re
import sys
from argparse import Namespace
from pathlib import Path

import platformdirs

from app.errors import UserError, file_error
from app.resource_tables import RESOURCES
from app.storage import make_folder, write_atomically


def run(args: Namespace) -> int:
    if sys.platform != "linux":
        raise UserError("`menu` is for Linux desktops; here, make a shortcut to tonescope-window")
    data = platformdirs.user_data_path()
    entry = data / "applications" / "tonescope.desktop"
    icon = data / "icons" / "hicolor" / "scalable" / "apps" / "tonescope.svg"
    if args.action == "add":
        for path, content in ((icon, (RESOURCES / icon.name).read_bytes()), (entry, _entry())):
            make_folder(path.parent)
            write_atomically(path, content)
        print(f"Tonescope is in the menu ({entry}). If you move the program, add it again.")
        return 0
    for path in (entry, icon):
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise file_error(path, error) from None
    print("Tonescope is not in the menu any more.")
    return 0


def _entry() -> bytes:
    if getattr(sys, "frozen", False):
        words = [str(Path(sys.executable).with_name("tonescope-window"))]
    else:  # -P, or a folder called app where the desktop starts programs would be taken for ours
        words = [sys.executable, "-P", "-m", "app.cli.windowed"]
    template = (RESOURCES / "tonescope.desktop").read_text(encoding="utf-8")
    command = " ".join([_quoted(words[0]), *words[1:]])
    return os.fsencode(template.replace("Exec=tonescope-window", f"Exec={command}"))


def _quoted(word: str) -> str:
    """The desktop entry specification escapes twice: as an argument, then as a string."""
    argument = re.sub(r'(["`$\\])', r"\\\1", word).replace("%", "%%")
    return '"' + argument.replace("\\", "\\\\").replace("\n", "\\n") + '"'
