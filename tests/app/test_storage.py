import sys

import pytest

from app import storage
from app.errors import UserError
from app.session.settings.values import Settings


def test_a_lock_that_is_held_is_neither_passed_nor_broken(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "_LOCK_PATIENCE_S", 0.01)
    path = tmp_path / "settings.json"
    with storage.locked(path):
        for _ in range(2):
            with pytest.raises(UserError, match="another Tonescope"), storage.locked(path):
                pass
    with storage.locked(path):
        pass


@pytest.mark.skipif(sys.platform == "win32", reason="its folder does not follow the home folder")
def test_the_settings_folder_is_where_it_has_always_been(tmp_path, monkeypatch):
    assert storage.config_folder() == tmp_path / "config" / "tonescope"
    monkeypatch.delenv("XDG_CONFIG_HOME")
    base = "Library/Application Support" if sys.platform == "darwin" else ".config"
    assert storage.config_folder() == tmp_path / base / "tonescope"


def test_a_tilde_in_the_output_folder_is_the_home_folder(tmp_path):
    assert Settings(folder="~/takes").output_folder == tmp_path / "takes"
    assert Settings().output_folder == tmp_path / "Tonescope"
