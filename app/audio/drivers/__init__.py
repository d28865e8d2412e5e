"""PortAudio and libpulse, as inputs and outputs both use them."""
