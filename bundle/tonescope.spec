# PyInstaller's recipe for Linux, macOS and Windows: a folder that runs without Python.
# `./run bundle` builds it into dist/, for the system that it runs on.

import sys
from pathlib import Path

HERE = Path(SPECPATH)
ROOT = HERE.parent
sys.path[:0] = [str(ROOT), str(HERE)]

from icon import write_icon
from PyInstaller.utils.hooks import copy_metadata

from app import __version__

LIBRARIES = (
    *("numpy", "sounddevice", "soundfile", "av", "PySide6-Essentials", "pyqtgraph"),
    *("platformdirs", "filelock", "wakepy"),
)
# What our libraries would use if it were installed, as it is on a developer's machine.
UNUSED_MODULES = [
    *("scipy", "pandas", "matplotlib", "numba", "h5py", "cupy", "jax", "torch", "PIL", "OpenGL"),
    *("IPython", "pytest", "setuptools", "mypy", "yaml", "tkinter", "ssl", "_hashlib", "readline"),
    *("PyQt5", "PyQt6", "PySide2", "PySide6.QtNetwork", "PySide6.QtDBus", "PySide6.QtUiTools"),
]
UNUSED_FILES = ("translations", "eglfs", "EglFS", "egldevice", "qgtk3", "qvnc", "opengl32sw")
# Of a Linux system's own libraries, only those that a desktop may lack. ALSA, PulseAudio and the
# font libraries must be the user's, to match that machine's plug-ins and settings.
CARRIED = [
    *("libportaudio*", "libjack*", "libdb-*", "libxkbcommon*", "libxcb-cursor*", "libxcb-icccm*"),
    *("libxcb-image*", "libxcb-keysyms*", "libxcb-render-util*", "libxcb-util*", "libxcb-xkb*"),
    *("libffi*", "libbz2*", "liblzma*", "libexpat*"),
]

sources = [path for name in ("app", "dspcore") for path in (ROOT / name).rglob("*")]
data_files = [
    path for path in sources if path.is_file() and path.suffix not in (".py", ".pyc", ".typed")
]
found = Analysis(
    [str(HERE / "start.py")],
    pathex=[str(ROOT)],
    # Commands are imported by name.
    hiddenimports=[f"app.cli.{path.stem}" for path in (ROOT / "app" / "cli").glob("[!_]*.py")],
    datas=[
        (str(ROOT / "resources"), "app/resources"),
        *((str(path), str(path.parent.relative_to(ROOT))) for path in data_files),
        *(entry for name in LIBRARIES for entry in copy_metadata(name)),  # with their licences
    ],
    excludes=UNUSED_MODULES,
)
if sys.platform == "linux":
    found.exclude_system_libraries(CARRIED)
files = [
    entry
    for entry in found.binaries + found.datas
    if not any(part in entry[0] for part in UNUSED_FILES)
]

suffix = {"win32": ".ico", "darwin": ".icns"}.get(sys.platform)
icon = suffix and write_icon(ROOT / "resources" / "tonescope.svg", Path(workpath, "icon" + suffix))
modules = PYZ(found.pure)
# Signing turns on macOS's hardened runtime. Without these entitlements it withholds the microphone,
# and the executable memory in which cffi makes PortAudio's callback.
entitlements = str(HERE / "entitlements.plist")
shared = {"exclude_binaries": True, "icon": icon, "entitlements_file": entitlements}
programs = [
    EXE(modules, found.scripts, name=name, console=console, **shared)
    for name, console in (("tonescope", True), ("tonescope-window", False))
]
folder = COLLECT(*programs, files, name="Tonescope")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Tonescope.app",
        icon=icon,
        bundle_identifier="org.tonescope.Tonescope",
        version=__version__,
        info_plist={
            "CFBundleExecutable": "tonescope-window",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "NSMicrophoneUsageDescription": (
                "Tonescope listens to show the notes and the spectrum of what you play. "
                "Sound is saved only when you record, and never leaves this computer."
            ),
        },
    )
