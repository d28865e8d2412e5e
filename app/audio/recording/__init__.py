"""Writing takes to WAV files."""
