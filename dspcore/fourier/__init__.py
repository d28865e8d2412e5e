"""The transform, windows, spectra and peaks."""
