"""Chords over time, with a few seconds of hindsight. See docs/harmony.md.

frames -> steps of 50 ms (steps) -> a score for each chord (scores) -> the best path (viterbi)
-> spans of one chord (spans) -> chord events (events). `segmenter` joins these stages.

The tuned constants of the package were chosen together, by a coordinate search on four clips of
GuitarSet's accompaniment, on progressions mixed from recorded notes, and on talk and noise.
"""
