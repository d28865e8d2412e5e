import subprocess
import sys
import zipfile
from pathlib import Path

import soundfile
from hatchling.builders.wheel import WheelBuilder

from tests.signals import sine


def test_the_wheel_runs_from_any_folder_with_its_resources(screen, tmp_path):
    builder = WheelBuilder(str(Path(__file__).parents[1]))
    (wheel,) = builder.build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    packages = {path.name for path in (tmp_path / "site").iterdir() if not path.suffix}
    assert packages == {"app", "dspcore"}
    soundfile.write(tmp_path / "a.wav", sine(440), 48000)
    program = """import sys; sys.path.insert(0, "site")
from app import cli, resource_tables
assert resource_tables.RESOURCES.match("site/app/resources")
sys.exit(cli.main(["a.wav", "--quit-after", "0.8", "--stats", "stats.json"]))"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert '"last_note": "A4"' in (tmp_path / "stats.json").read_text()
