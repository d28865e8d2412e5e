"""Noticing when something must be drawn again."""


class ChangeDetector:
    """Remembers the values that a drawing was last made from."""

    def __init__(self) -> None:
        self._values: tuple[object, ...] | None = None

    def has_changed(self, *values: object) -> bool:
        """Return whether they differ from those of the call before. The first call says yes."""
        previous, self._values = self._values, values
        return values != previous

    def forget(self) -> None:
        self._values = None
