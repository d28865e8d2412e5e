"""Waiting must not depend on how fast the machine is, and must hide no fault."""

from types import SimpleNamespace

import pytest

from app.session.settings.values import Settings
from tests import rig


def test_a_wait_outlasts_what_is_not_there_yet():
    states = [{}, {"a": []}, {"a": [None]}, *({"a": [SimpleNamespace(hz=hz)]} for hz in (0, 432))]
    assert rig.wait_for(lambda: states[0]["a"][0].hz, lambda: states.pop(0)) == 432


def test_a_wait_that_runs_out_says_what_was_missing(monkeypatch):
    monkeypatch.setattr(rig, "PATIENCE_S", 0)
    with pytest.raises(KeyError, match="a4_hz"):
        rig.wait_for(lambda: {}["a4_hz"])
    with pytest.raises(AssertionError, match="never held"):
        rig.wait_for(lambda: None)


@pytest.mark.parametrize("condition", [lambda: Settings.shows(None, "keys"), lambda: Settings().hz])
def test_a_fault_in_the_program_or_a_misspelt_name_ends_a_wait_at_once(condition):
    with pytest.raises(AttributeError):
        rig.wait_for(condition, lambda: pytest.fail("it waited"))
