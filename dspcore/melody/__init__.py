"""Note events and intonation.

Frames become the points of a `contour`. With a little hindsight, `articulation` marks the onsets
among them and `modulation` the vibratos. `steps` finds where the pitch changes, `segmenter` makes
notes of what lies between, and `intonation` sums them up. Times are the sound's own.
"""
