import pytest
import soundfile

from app.cli import main


@pytest.fixture
def write(tmp_path):
    def write(samples, name="a.wav", rate=48000, subtype="FLOAT", kind="WAV"):
        with open(tmp_path / name, "wb") as file:
            soundfile.write(file, samples, rate, subtype, format=kind)
        return str(tmp_path / name)

    return write


@pytest.fixture(scope="session")
def windows_first(request):
    """A process has one QApplication, and the one that a command makes cannot show a window."""
    if any("application" in item.fixturenames for item in request.session.items):
        request.getfixturevalue("application")


@pytest.fixture
def run(capfd, windows_first):
    def run(*words, status=0):
        assert main(list(map(str, words))) == status
        return capfd.readouterr()

    return run
