"""The computer's power: using less of it on a battery, and keeping the screen on."""
