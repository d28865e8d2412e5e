"""Sinusoids in a spectrum: their peaks, the noise under them, and their fit to a series."""
