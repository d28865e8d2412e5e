"""The Tonescope desktop program. Internal: only its command line and files are public."""

__version__ = "0.1.0"
