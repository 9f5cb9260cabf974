"""Time and peak memory of `majorant solve` as a whole process, reading and verifying included."""

import argparse
import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from benchmarks.markdown import print_table
from majorant.engines.search import warm_up
from majorant.examples import book_table, mine

Document = dict[str, Any]
MAJORANT = [sys.executable, "-m", "majorant_cli"]


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    gap: float  # of the finish above the lower bound
    optimal: bool


def one_contour(size: int) -> Document:
    """Carlier's random contours, with heads and tails spread where the priority rule fails most."""
    rng = Random(size)
    return {
        "activities": [
            {"id": f"a{index}", "duration": rng.randint(1, 50), "uses": ["rig"]}
            | {"not_before": rng.randint(1, 20 * size), "tail": rng.randint(1, 20 * size)}
            for index in range(size)
        ]
    }


def job_shop(size: int, machines: int = 20) -> Document:
    """Each contour holds a twentieth of the activities."""
    rng = Random(size)
    return {
        "activities": [
            {"id": f"j{job}-{step}", "duration": rng.randint(1, 99), "uses": [f"m{machine}"]}
            | {"after": [f"j{job}-{step - 1}"] if step else []}
            for job in range(size // machines)
            for step, machine in enumerate(rng.sample(range(machines), machines))
        ]
    }


def plain_mine(size: int) -> Document:
    return mine(activities=size, full=False)


SHAPES: dict[str, Callable[[int], Document]] = {"contour": one_contour, "shop": job_shop, "mine": plain_mine}


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks scale", description=__doc__)
    parser.add_argument("--sizes", nargs="+", type=int, default=[1_000, 10_000, 100_000], metavar="N")
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--time-limit", type=float, default=2, metavar="S", help="of each search")
    options = parser.parse_args(argv)
    warm_up()
    with TemporaryDirectory() as folder:
        header = ["Plan", "Activities", "Time", "Peak memory", "Above the lower bound"]
        title = f"Whole processes, with a time limit of {options.time_limit:g} s"
        print_table(title, header, _rows(Path(folder) / "plan.json", options))


def _rows(file: Path, options: argparse.Namespace) -> Iterator[list[str]]:
    plans: list[tuple[str, int, Callable[[int], Document]]] = [("the book's example", 4, lambda _: book_table())]
    plans += [(name, size, SHAPES[name]) for name in options.shapes for size in options.sizes]
    for name, size, make in plans:
        file.write_text(json.dumps(make(size)), encoding="utf-8")
        runs = [_solve(file, options.time_limit) for _ in range(5 if size < 100 else 1)]
        above = "proved optimal" if runs[0].optimal else f"{runs[0].gap:.2%}"
        seconds = median(run.seconds for run in runs)
        yield [name, f"{size:,}", f"{seconds:.2f} s", f"{runs[0].megabytes:.0f} MB", above]


def _solve(file: Path, time_limit: float) -> Measured:
    """A child's peak memory starts at its parent's, so a small process of its own does the measuring."""
    output = file.with_name("schedule.json")
    command = [*MAJORANT, "solve", str(file), "--json", "--time-limit", str(time_limit)]
    meter = subprocess.run([sys.executable, "-c", _METER, output, *command], stdout=subprocess.PIPE, check=True)
    seconds, peak = map(float, meter.stdout.split())
    schedule = json.loads(output.read_bytes())
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Measured(seconds, megabytes, schedule["finish"] / schedule["lower_bound"] - 1, schedule["optimal"])


_METER = """
import resource, subprocess, sys, time
began = time.monotonic()
subprocess.run(sys.argv[2:], stdout=open(sys.argv[1], "wb"), check=True)
print(time.monotonic() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
