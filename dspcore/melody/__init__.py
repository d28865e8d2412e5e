"""Note events and intonation.

Frames become the points of a `contour`, which follows the `predominant` pitch and its `partials`.
With a little hindsight, `interference` marks clicks and lost packets among them, `articulation` the
onsets and `modulation` the vibratos. `steps` finds where the pitch changes, and `segmenter` makes
notes of what lies between. Times are the sound's own.

`intonation` sums the notes up: `line` leaves out the accompaniment, `meant` names them, `drift`
fits their trend, and `habits` picks out what is worth saying.

For several notes at once, `strikes` finds which are struck at each attack, `piano_roll` follows
them, and `transcriber` joins them with the segmenter's.
"""
