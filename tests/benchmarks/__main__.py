"""./run bench [NAME...]: measure Tonescope, and its peers in the same run. Linux only."""

import argparse
import os
import tempfile
import time
from pathlib import Path

from tests.benchmarks import jobs, live, measuring, offline, spectrogram, talk
from tests.rig import VirtualMic, start_x_server

BENCHMARKS = {
    "live": live.against_peers,
    "idle": live.idle,
    "launch": live.launch,
    "largest": live.largest_settings,
    "present": live.presentation,
    "talk-memory": talk.memory,
    "everything": measuring.everything_on,
    "detectors": offline.against_detectors,
    "long-file": offline.long_file,
    "long-measure": measuring.long_measure,
    "jobs": jobs.eight_files,
    "spectrogram": spectrogram.command,
    "whole-file": spectrogram.window,
    "soak": live.soak,
    # These load Qt into this process, whose size a later child would report as its own peak.
    "faults": live.faults,
    "talk": talk.every_step,
}
BUSY_HOST = 0.05


def stolen_s():
    """The time for which a virtual machine's host has kept its cores waiting."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"no benchmark is called {', '.join(unknown)}; see --help")
    server, missed = start_x_server(), 0
    try:
        for name in names:
            mic, started, stolen = VirtualMic(), time.monotonic(), stolen_s()
            with tempfile.TemporaryDirectory() as folder:
                os.environ.update(XDG_CONFIG_HOME=folder, HOME=folder)
                try:
                    for measure, value, met in BENCHMARKS[name](mic, Path(folder)):
                        mark = {True: "ok", False: "MISSED", None: ""}[met]
                        print(f"{name:10} {measure:52} {value:10.2f}  {mark}", flush=True)
                        missed += met is False
                finally:
                    mic.close()
            share = (stolen_s() - stolen) / (time.monotonic() - started)
            if share > BUSY_HOST:
                print(
                    f"{name:10} (the host withheld {share:.0%} of a core, which slows everything)"
                )
    finally:
        server.terminate()
    return int(missed > 0)


raise SystemExit(main())
