"""A window that is kept after it has closed holds tens of megabytes for the rest of the tests."""

import gc
import weakref


def test_a_closed_window_and_its_sound_are_freed(user):
    user.press("G", "Ctrl+2", "Ctrl+3", "8", "Ctrl+1")
    user.see_labels("C4", "E4", "G4")
    parts = [weakref.ref(part) for part in (user.window, user.session.inputs.source.ring)]
    user.restart()

    def are_freed():
        gc.collect()
        return all(part() is None for part in parts)

    user.wait_for(are_freed)
