"""How a model says what has changed: the observer pattern, without Qt.

Events belong to the GUI thread. What another thread has done becomes an event in a model's `poll`.
"""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Generic, Self, TypeVar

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
    """The attribute that `Evented` declares. It emits its owner's event `<name>_changed`."""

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


class Evented(tuple[Field[T], cached_property[Event]]):
    """Declares an attribute, and the event that is emitted when it gets an unequal value.

    The first assignment emits nothing, and an equal value leaves the old object in place.

    >>> class Dial:
    ...     cents, cents_changed = Evented[int]()
    ...     def __init__(self):
    ...         self.cents = 0
    >>> dial = Dial()
    >>> dial.cents_changed.connect(lambda: print("now", dial.cents))
    >>> dial.cents = 0
    >>> dial.cents = 5
    now 5
    """

    def __new__(cls) -> Self:
        return super().__new__(cls, (Field(), cached_property(lambda _model: Event())))
