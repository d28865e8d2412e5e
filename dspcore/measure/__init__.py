"""Quantities measured on a span of sound."""
