"""Suites that read the frames of `tonescope analyze` every 10 ms, as a player sees them."""
