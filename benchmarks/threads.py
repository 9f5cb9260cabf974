"""What the second thread pays: each local search alone, for a fixed time, on one thread and on two."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from time import monotonic

import majorant
from benchmarks.markdown import print_table
from majorant.engines import lists, tabu
from majorant.engines.effort import Effort
from majorant.engines.selection import Role, engines_for
from majorant.replanning import Revision
from majorant.replanning.incumbent import Incumbent

FILES = ("jobshop/ta21.txt", "jobshop/dmu71.txt", "flexible/dpp13a.fjs", "rcpsp/j120_11_1.rcp")


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks threads", description=__doc__)
    parser.add_argument("--data", type=Path, required=True, metavar="DIR", help="the folder that holds benchmarks/")
    parser.add_argument("--seconds", type=float, default=3, help="of each run")
    options = parser.parse_args(argv)
    header = ["Instance", "Engine", "One thread", "Two threads", "Gain"]
    print_table("Iterations a second", header, _rows(options.data / "benchmarks", options.seconds))


def _rows(folder: Path, seconds: float) -> Iterator[list[str]]:
    for file in FILES:
        incumbent = Incumbent(Revision(majorant.load(folder / file)))
        instance, start = incumbent.reduction.instance, incumbent.solution()
        is_tabu = engines_for(Role.LOCAL_SEARCH, instance)[0] == "tabu"
        search, warm_up = (tabu.search, tabu.warm_up) if is_tabu else (lists.search, lists.warm_up)
        warm_up()
        rates = []
        for threads in (1, 2):
            began = monotonic()
            outcome = search(instance, start, 0, Effort(seconds, threads=threads))
            rates.append(outcome.iterations / (monotonic() - began))
        yield [Path(file).stem, outcome.engine, *(f"{rate:,.0f}" for rate in rates), f"{rates[1] / rates[0]:.2f}×"]
