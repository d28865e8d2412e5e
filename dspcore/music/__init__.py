"""Note names, temperaments, tunings and chords."""
