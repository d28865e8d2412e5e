"""Causal detection of the pitch, the notes and the chord. See docs/detection.md."""

from dspcore.detect.detector import DetectedNote, Detection, Detector

__all__ = ["DetectedNote", "Detection", "Detector"]
