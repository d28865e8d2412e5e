"""Runs the suites that are named, or all that can run, and fails if a figure is below its floor."""

import argparse
import contextlib
import sys
import tempfile
import traceback
from functools import partial
from pathlib import Path

from tests.scorecard import progressions, tunes
from tests.scorecard.cases import detection, files, measuring, practice
from tests.scorecard.frames.suites import SUITES
from tests.scorecard.peers import PEERS
from tests.scorecard.pictures import pictures
from tests.scorecard.recordings import SETS, VARIABLE, named_folder
from tests.scorecard.results import Options, Result
from tests.scorecard.takeover import takeover


def _results(suite, options):
    """Run a suite in an empty folder. If it breaks off, that counts as one failure."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        try:
            yield from suite(options)
        except Exception as error:
            traceback.print_exc()
            yield Result(False, f"it broke off with {error!r}")


def _run_cases(cases, options):
    for case in cases:
        for holds, words in _results(lambda _, case=case: [case()], options):
            yield Result(bool(holds), f"{case.__name__}: {words}")


# A suite takes the options, and yields results.
SYNTHETIC = {
    **{name: suite for name, suite in SUITES.items() if not suite.folder},
    "detection": partial(_run_cases, detection.CASES),
    "files": partial(_run_cases, files.CASES),
    "measuring": partial(_run_cases, measuring.CASES),
    "practice": partial(_run_cases, practice.CASES),
    "whistle": tunes.whistle,
    "pictures": pictures,
}
RECORDED = {
    **{name: suite for name, suite in SUITES.items() if suite.folder},
    "takeover": takeover,
    "singer": tunes.singer,
    "practising-singer": tunes.practising_singer,
    "progressions": progressions.progressions,
    "note-events": progressions.note_events,
}


def _parser():
    epilog = f"Synthetic suites: {', '.join(SYNTHETIC)}. Recorded suites: {', '.join(RECORDED)}."
    parser = argparse.ArgumentParser("./run score", description=__doc__, epilog=epilog)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE")
    add(
        "--recordings",
        type=lambda text: Path(text).resolve(),
        default=named_folder(),
        metavar="FOLDER",
        help=f"the recordings of docs/test-recordings.md (default: ${VARIABLE})",
    )
    add("--seed", type=int, default=0)
    add("--worst", type=int, default=0, metavar="N", help="list a frame suite's N worst clips")
    add("--peer", choices=PEERS, help="score this detector instead, on frame suites")
    return parser


def _choose_suites(parser, args):
    available = SYNTHETIC | RECORDED if args.recordings else SYNTHETIC
    if args.recordings and not any((args.recordings / name).is_dir() for name in SETS):
        parser.error(f"{args.recordings} holds none of the folders {', '.join(SETS)}")
    for name in args.suites:
        if name not in available:
            needs = "needs --recordings" if name in RECORDED else "is no suite; see --help"
            parser.error(f"{name} {needs}")
    names = args.suites or list(available)
    if args.peer and not set(names) <= set(SUITES):
        parser.error(f"with --peer, name some of these suites: {', '.join(SUITES)}")
    return {name: available[name] for name in names}


def main(arguments=None):
    parser = _parser()
    args = parser.parse_args(arguments)
    options = Options(args.recordings, args.seed, args.peer, args.worst)
    passed, failed = 0, []
    for name, suite in _choose_suites(parser, args).items():
        print(name, flush=True)
        for result in _results(suite, options):
            print("  pass" if result.holds else "  FAIL", result.words, flush=True)
            if result.holds:
                passed += 1
            else:
                failed.append(f"{name}: {result.words}")
    if not (args.recordings or args.suites):
        print("The recorded suites were skipped. Name their folder with --recordings.")
    for words in failed:
        print("FAILED", words)
    print(f"scorecard: {passed} passed, {len(failed)} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
