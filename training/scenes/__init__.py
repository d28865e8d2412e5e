"""Labelled scenes: something played, in some room, through some microphone.

The numbers in this package are the ranges that scenes are drawn from. They are meant to be wider
than life, and none is a threshold of the detector.
"""
