"""What the Tuner aims at: tunings, pianos and the reference tone."""
