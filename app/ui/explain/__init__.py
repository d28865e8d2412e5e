"""The Explain view: one file for each scene."""
