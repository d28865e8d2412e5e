"""The Tuner view: one file for each of its parts."""
