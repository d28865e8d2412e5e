"""The Explain view: the talk's scenes, a file each, and what they share."""
