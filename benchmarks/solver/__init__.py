"""Majorant beside its last release, CP-SAT, the table method and a priority rule, in turn on the public instances."""

import argparse
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from benchmarks.solver.contenders import MAJORANT, PEERS, PROBE, RELEASE, RULE, TABLE, contenders
from benchmarks.solver.families import FAMILIES, Known, best_known
from benchmarks.solver.plot import plot
from benchmarks.solver.report import Group, Report
from benchmarks.solver.results import Results, Run

SOLVERS = [MAJORANT, RELEASE, PROBE, *PEERS, TABLE, RULE]


class Batch(NamedTuple):
    solver: str
    files: list[Path]
    limit: float


def main(argv: list[str]) -> None:
    parser = _parser()
    options = parser.parse_args(argv)
    folder = options.data / "benchmarks"
    if not (folder / "best-known.csv").is_file():
        parser.error(f"{folder} has no best-known.csv")
    known, results, runners = best_known(folder), Results(options.results), contenders(options.probe)
    for solver, files, limit in [] if options.report_only else _batches(options, folder):
        missing = [file for file in files if not results.find(solver, file.name, limit)]
        for run in runners[solver](missing, limit) if missing and solver in runners else ():
            _check(run, known)
            results.add(run)

    groups = []
    for family in map(FAMILIES.__getitem__, options.families):
        limits = options.limits or sorted({run.limit for run in results.runs if run.solver == MAJORANT})
        groups.append(Group(family.title, [file.name for file in family.files(folder)], limits))
    report = Report(results, known)
    report.print(groups)
    if options.plot:
        options.plot.write_text(plot(report, groups), encoding="utf-8")


def _batches(options: argparse.Namespace, folder: Path) -> Iterator[Batch]:
    """The longest limit goes first, since CP-SAT's run at that limit stands for the shorter ones."""
    for family in map(FAMILIES.__getitem__, options.families):
        limits = options.limits or (family.headline_limits if options.headline else family.limits)
        for limit in sorted((limit for limit in limits if limit <= options.longest), reverse=True):
            for solver in options.solvers:
                yield Batch(solver, family.files(folder)[:: options.every], limit)


def _check(run: Run, known: Mapping[str, Known]) -> None:
    """Say how a run went, and stop at a result that the published bounds rule out."""
    finish, (lower_bound, best) = run.finish_by(run.limit), known[run.file]
    said = "no schedule" if finish is None else f"{finish} ({finish / best - 1:.2%}{', proved' * run.proved})"
    print(f"{run.file}, {run.solver}: {said} in {run.seconds:.2f} s", file=sys.stderr, flush=True)
    if finish is not None and (finish < lower_bound or (run.proved and finish > best)):
        raise SystemExit(f"That cannot be: the optimum lies between {lower_bound} and {best}.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks solver", description=__doc__)
    add = parser.add_argument
    add("--data", type=Path, required=True, metavar="DIR", help="the folder that holds benchmarks/best-known.csv")
    add("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES), metavar="NAME", help="of %(choices)s")
    add("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS, metavar="NAME", help="of %(choices)s")
    add("--limits", nargs="+", type=float, metavar="S", help="default: each family's headline limits, 1 and 10")
    add("--headline", action="store_true", help="only each family's headline limits")
    add("--longest", type=float, default=float("inf"), metavar="S", help="leave out longer limits")
    add("--every", type=int, default=1, metavar="K", help="only every K-th instance of each family")
    add(
        "--probe", type=Path, metavar="SCRIPT", help="a job-shop solver: `SCRIPT SECONDS FILE...` prints `STEM: FINISH`"
    )
    add("--results", type=Path, metavar="FILE", help="keep runs in this JSON-lines file, and skip those already in it")
    add("--report-only", action="store_true", help="run nothing: report on --results")
    add("--plot", type=Path, metavar="FILE", help="write gap against time as SVG")
    return parser
