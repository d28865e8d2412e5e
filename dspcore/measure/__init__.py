"""Quantities measured on a stretch of sound."""
