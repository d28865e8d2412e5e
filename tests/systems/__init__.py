"""Slow checks on other set-ups. pytest collects them only by name, as `./run test-...` does."""
