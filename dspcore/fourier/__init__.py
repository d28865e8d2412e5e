"""The transform, windows, spectra and peaks, and the lessons' arithmetic."""
