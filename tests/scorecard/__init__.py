"""Scores the program from outside, through its command line. docs/accuracy.md has the figures.

The true answers are worked out here, with no code from `dspcore`.
"""
