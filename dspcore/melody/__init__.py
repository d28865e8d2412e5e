"""Note events and intonation.

Frames become the points of a `contour`. With a little hindsight, `articulation` marks the onsets
among them and `modulation` the vibratos. `steps` finds where the pitch changes, `segmenter` makes
notes of what lies between, and `intonation` sums them up. Times are the sound's own.

For several notes at once, `strikes` finds which are struck at each attack, `piano_roll` follows
them, and `transcriber` joins them with the segmenter's.
"""
