"""The Melody mode: notes over lanes, their summary, and the picture of both."""
