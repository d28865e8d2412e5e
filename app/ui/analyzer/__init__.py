"""The Analyzer view: one file for each of its panels."""
