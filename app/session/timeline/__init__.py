"""Everything that has a time axis, for live sound and files alike."""
