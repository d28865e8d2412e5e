import pytest
import soundfile

from tests.app.audio.encodings import FORMATS, RATE


@pytest.fixture
def encode(tmp_path, ffmpeg):
    def encode(samples, name, flags=None, rate=RATE):
        soundfile.write(tmp_path / "source.wav", samples, rate, "PCM_16")
        path, piped = tmp_path / name, name.startswith("piped")
        words = [
            "-i",
            tmp_path / "source.wav",
            *(FORMATS[name] if flags is None else flags).split(),
        ]
        output = ffmpeg(*words, "-" if piped else path)
        if piped:
            path.write_bytes(output)
        return path

    return encode
