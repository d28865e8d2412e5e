"""The window and its views. They draw frames; the signal processing is dspcore's."""

import builtins
import importlib
import os

# pyqtgraph would pick PyQt6 where both bindings are installed.
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"

# For `from __feature__ import`, which we do not use, PySide6 hooks every later import, and reads
# and keeps the source of each module. That would cost 19 MB.
_plain_import = builtins.__import__
importlib.import_module("PySide6.QtCore")
builtins.__import__ = _plain_import
