"""Run suites of benchmarks. Each is a module here with `main(argv)` that prints Markdown."""

import argparse
import sys
from importlib import import_module
from itertools import takewhile

SUITES = {
    "solver": "gaps to the best known schedules, beside CP-SAT and two baselines",
    "threads": "iterations a second on one thread and on two",
    "scale": "time and memory of whole processes, from the book's example to 100,000 activities",
    "mine": "the example mine with every feature, beside CP-SAT",
    "sites": "job shops with one rule or with due dates, and the mine, beside the last release and CP-SAT",
    "rules": "maximum lags and a shop with changeovers beside CP-SAT, and what the rules cost a repair",
    "replay": "a stream of site reports, and how much each changes the schedule",
    "week": "a review after a year of history, a quote and remedies",
    "files": "reading and writing planners' files",
    "service": "latency and throughput over HTTP",
    "release": "repairs through the service, beside the last release's",
    "scaleout": "several APIs and workers on one Redis, and how many sites it carries",
    "dashboard": "drawing large plans in a browser",
}
# With no suite named, these run on a sample: in full they take hours.
SAMPLE = {"solver": ["--every", "6", "--longest", "10"], "sites": ["--shops", "25", "35", "45"]}
NEEDS_DATA = {"solver", "sites", "rules", "threads", "files"}


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        usage="%(prog)s [--data DIR] [SUITE ...] [the suite's options]",
        epilog="suites (default: all):\n" + "\n".join(f"  {name:10} {about}" for name, about in SUITES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        add_help=False,
        allow_abbrev=False,
    )
    parser.add_argument("--data", metavar="DIR", help="the folder that holds benchmarks/ and planners/")
    arguments, rest = parser.parse_known_args(argv)
    chosen = list(takewhile(SUITES.__contains__, rest))
    options = rest[len(chosen) :]
    if not chosen and options in (["-h"], ["--help"]):
        parser.print_help()
        return
    if options and len(chosen) != 1:
        parser.error(f"{options[0]} is not a suite ({', '.join(SUITES)}), and options must follow a single suite")
    for name in chosen or SUITES:
        if name in NEEDS_DATA and not (arguments.data or chosen):
            print(f"Skipping {name}, which needs --data.", file=sys.stderr)
            continue
        data = ["--data", arguments.data] if name in NEEDS_DATA and arguments.data else []
        import_module(f"benchmarks.{name}").main([*data, *(options if chosen else SAMPLE.get(name, []))])
        print(flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
