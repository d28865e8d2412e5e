"""Benchmarks of measuring. Each yields (measure, value, whether its target is met)."""

import subprocess

from tests.benchmarks.live import MEASURE_S, WARM_UP_S, Run, cpu_percent, dropped, play, press
from tests.benchmarks.offline import long_file

RESPONSE = {"title": "mic.txt", "frequency_hz": [20, 20000], "response_db": [-2, 2]}
EVERYTHING = {
    "show_measure": True,
    "weighting": "A",
    "density": True,
    "smoothing": 24,
    "average_s": 0.5,
    "peak_hold": True,
    "note_ticks": True,
    "from_first_bin": True,
    "marker_harmonics": True,
    "pitch_line": True,
    "calibrations": {"room.monitor": RESPONSE | {"sensitivity_dbfs": -20}},
}


def everything_on(mic, folder):
    mic.plug()
    for name, settings in (("default", {}), ("all on", EVERYTHING)):
        play(mic, WARM_UP_S + MEASURE_S + 2)
        run = Run(folder, settings=settings)
        if settings:  # a reference, two markers and the cursor
            press("p")
            clicks = "mousemove 300 350 click 1 mousemove 500 350 click 1 mousemove 600 350"
            subprocess.run(["xdotool", *clicks.split()], check=True)
        yield f"{name}: % of a core", cpu_percent(run.process, MEASURE_S), None
        stats = run.finish()
    yield "all on: fps painted (>= 55)", stats["fps"], stats["fps"] >= 55
    yield dropped(stats)


def long_measure(mic, folder):
    return long_file(mic, folder, "measure")
