"""What both programs of the bundle run."""

import ctypes.util
import multiprocessing
import os
import sys
from pathlib import Path

from app.cli import main, windowed

if sys.platform == "linux":
    # sounddevice asks for PortAudio in the system's index alone, which knows nothing of our copy.
    ours, find_library = Path(sys._MEIPASS), ctypes.util.find_library
    ctypes.util.find_library = lambda name: (
        next(map(str, ours.glob(f"lib{name}.so*")), None) or find_library(name)
    )
    # The loader has read this by now. A file manager that we start must not get our libraries.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if users_own := os.environ.get("LD_LIBRARY_PATH_ORIG"):
        os.environ["LD_LIBRARY_PATH"] = users_own
    # So a worker of --jobs must find our libraries for itself, as a newly started program does.
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"

multiprocessing.freeze_support()  # a worker of --jobs runs this program too, and ends in this call

sys.exit(windowed.main() if Path(sys.executable).stem.endswith("-window") else main())
