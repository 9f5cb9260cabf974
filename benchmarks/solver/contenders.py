"""Each solver as a function from files and a time limit to its runs."""

import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from time import monotonic
from typing import Literal

import msgspec

import majorant
from benchmarks.solver import peer
from benchmarks.solver.results import Run
from majorant.engines.search import warm_up
from tests.locations import ROOT
from tests.releases import LAST_RELEASE, python_path_of

Contender = Callable[[list[Path], float], Iterator[Run]]

MAJORANT, RELEASE, PROBE, TABLE, RULE = "majorant", "release", "probe", "table", "rule"
PEERS = {"cp-sat-2": 2, "cp-sat-8": 8}  # workers


def contenders(probe: Path | None) -> dict[str, Contender]:
    return {
        MAJORANT: _majorant,
        RELEASE: _last_release,
        **({PROBE: partial(_probe, probe)} if probe else {}),
        **{name: partial(_peer, name) for name in PEERS},
        TABLE: partial(_baseline, TABLE, "table"),
        RULE: partial(_baseline, RULE, "auto"),  # with no time to search, the priority rule's schedule stands
    }


def _majorant(files: list[Path], limit: float) -> Iterator[Run]:
    warm_up()
    for file in files:
        yield _solved(MAJORANT, file, limit, "auto")


def _last_release(files: list[Path], limit: float) -> Iterator[Run]:
    """The same function, in a process that imports the release in place of today's library."""
    program = f"from {__name__} import print_runs; print_runs()"
    command = [sys.executable, "-c", program, str(limit), *(str(file.resolve()) for file in files)]
    environment = os.environ | {"PYTHONPATH": python_path_of(LAST_RELEASE)}
    lines = subprocess.run(command, stdout=subprocess.PIPE, cwd=ROOT, env=environment, check=True).stdout
    for run in msgspec.json.Decoder(Run).decode_lines(lines):
        yield msgspec.structs.replace(run, solver=RELEASE)


def print_runs() -> None:
    for run in _majorant(list(map(Path, sys.argv[2:])), float(sys.argv[1])):
        print(msgspec.json.encode(run).decode())


def _baseline(name: str, method: Literal["auto", "table"], files: list[Path], limit: float) -> Iterator[Run]:
    for file in files:
        run = _solved(name, file, 0, method)
        yield Run(name, run.file, sys.float_info.max, run.seconds, [(0, run.trace[-1][1])], ignores_limit=True)


def _solved(name: str, file: Path, limit: float, method: Literal["auto", "table"]) -> Run:
    plan = majorant.load(file)
    trace: list[tuple[float, int]] = []
    began = monotonic()

    def note(finish: float | str, _: float | str) -> None:
        trace.append((round(monotonic() - began, 4), int(finish)))

    schedule = majorant.solve(plan, time_limit=limit, method=method, on_progress=note)
    seconds = monotonic() - began
    if problems := majorant.verify(plan, schedule):
        raise ValueError(f"{file.name}: {problems[0].message}")
    finish = int(schedule.finish)
    trace = [*((at, each) for at, each in trace if each >= finish), (seconds, finish)]
    return Run(name, file.name, limit, seconds, trace, schedule.optimal)


def _peer(name: str, files: list[Path], limit: float) -> Iterator[Run]:
    for file in files:
        yield peer.run(name, file, limit, PEERS[name])


def _probe(script: Path, files: list[Path], limit: float) -> Iterator[Run]:
    """Another job-shop solver: `python SCRIPT SECONDS FILE...` checks its own schedules and prints `STEM: FINISH`."""
    names = {file.stem: file.name for file in files if file.parent.name == "jobshop"}
    if not names:
        return
    command = [sys.executable, str(script), str(limit), *map(str, files)]
    for line in subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines():
        if (found := re.match(r"(\S+): (\d+)", line)) and found[1] in names:
            yield Run(PROBE, names[found[1]], limit, limit, [(limit, int(found[2]))])
