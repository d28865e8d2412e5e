"""The source of the sound, its calibration and its recording."""
