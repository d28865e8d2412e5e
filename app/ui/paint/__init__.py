"""Themes, and drawing by hand, for the screen and for pictures alike."""
