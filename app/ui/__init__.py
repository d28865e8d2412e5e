"""The window and its views. They draw frames; the signal processing is dspcore's."""

import os

# pyqtgraph would pick PyQt6 where both bindings are installed.
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
