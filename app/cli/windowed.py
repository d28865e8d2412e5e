"""`tonescope-window`: the program as a menu or a double click starts it, with no console."""

import os
import sys

from app.cli.entry import main as command_line
from app.errors import complain


def main() -> int:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # as on Windows
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
    return command_line(on_failure=_show)


def _show(message: object) -> None:
    complain(message)
    try:
        from app.ui.alert import alert
    except ImportError:
        return
    alert(str(message))


if __name__ == "__main__":
    sys.exit(main())
