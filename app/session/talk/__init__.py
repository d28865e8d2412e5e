"""The chord that the talk is about."""
