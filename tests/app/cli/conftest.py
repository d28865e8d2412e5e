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


@pytest.fixture
def run(capfd):
    def run(*words, status=0):
        assert main(list(map(str, words))) == status
        return capfd.readouterr()

    return run
