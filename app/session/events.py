"""How a model says what has changed: the observer pattern, without Qt.

Events belong to the GUI thread. What another thread has done becomes an event in a model's `poll`.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, TypeVar

Slot = Callable[[], object]
T = TypeVar("T")


class Event:
    """Calls its slots in the order of their connection. A slot reads the new value from the model.

    The models are built before the widgets, so an event reaches every model before any widget.
    """

    def __init__(self) -> None:
        self._slots: list[Slot] = []

    def connect(self, slot: Slot) -> None:
        self._slots.append(slot)

    def disconnect(self, slot: Slot) -> None:
        self._slots = [other for other in self._slots if other != slot]

    def emit(self) -> None:
        for slot in tuple(self._slots):
            slot()


def connect(slot: Slot, *events: Event) -> None:
    """Call `slot` after each of the events."""
    for event in events:
        event.connect(slot)


def observe(slot: Slot, *events: Event) -> None:
    """Call `slot` now, and after each of the events."""
    connect(slot, *events)
    slot()


class Field(Generic[T]):
    """An attribute `name` whose owner's `name_changed` is emitted when it gets an unequal value.

    The first assignment emits nothing, and an equal value leaves the old object in place.

    >>> class Dial:
    ...     cents = Field[int]()
    ...     def __init__(self):
    ...         self.cents, self.cents_changed = 0, Event()
    >>> dial = Dial()
    >>> dial.cents_changed.connect(lambda: print("now", dial.cents))
    >>> dial.cents = 0
    >>> dial.cents = 5
    now 5
    """

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    if TYPE_CHECKING:  # without the method, Python reads the model's own dictionary, which is fast

        def __get__(self, model: object, _owner: type | None = None) -> T: ...

    def __set__(self, model: object, value: T) -> None:
        values = vars(model)
        if self._name not in values:
            values[self._name] = value
        elif value != values[self._name]:
            values[self._name] = value
            getattr(model, f"{self._name}_changed").emit()
