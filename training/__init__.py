"""Makes the detector's weights from synthesis and Debian packages. Not part of the program."""
