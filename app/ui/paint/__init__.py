"""Drawing, for the screen and for pictures alike."""
