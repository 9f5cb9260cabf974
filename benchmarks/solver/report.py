"""The table of mean gaps."""

from collections.abc import Iterable, Iterator, Mapping
from statistics import fmean
from typing import NamedTuple

from benchmarks.markdown import print_table
from benchmarks.solver.contenders import MAJORANT, PEERS, PROBE, RELEASE, RULE, TABLE
from benchmarks.solver.families import Known
from benchmarks.solver.results import Results

Gaps = dict[str, float | None]  # by file; None where no schedule was found


class Group(NamedTuple):
    title: str
    files: list[str]
    limits: list[float]


class Report(NamedTuple):
    results: Results
    known: Mapping[str, Known]

    def gaps(self, solver: str, files: Iterable[str], limit: float, at: float | None = None) -> Gaps:
        """Of the files that it was run on, at the end of the limit or at an earlier moment."""
        gaps: Gaps = {}
        for file in files:
            if run := self.results.find(solver, file, limit):
                finish = run.finish_by(at or limit)
                gaps[file] = None if finish is None else finish / self.known[file].finish - 1
        return gaps

    def better_peer(self, files: list[str], limit: float) -> str:
        def rank(peer: str) -> tuple[int, int, float]:
            found = _found(gaps := self.gaps(peer, files, limit))
            return -len(gaps), -len(found), sum(found)

        return min(PEERS, key=rank)

    def print(self, groups: list[Group]) -> None:
        others = {"Last release": RELEASE, "CP-SAT": None, "Probe": PROBE, "Table method": TABLE, "Priority rule": RULE}
        if not any(run.solver == PROBE for run in self.results.runs):
            del others["Probe"]
        header = ["Work", "Limit", "Instances", "Majorant", "Proved", "Mean time", *others]
        print_table("Mean gap to the best known finish", header, self._rows(groups, list(others.values())))

    def _rows(self, groups: list[Group], others: list[str | None]) -> Iterator[list[object]]:
        for title, all_files, limits in groups:
            for limit in limits:
                runs = [run for file in all_files if (run := self.results.find(MAJORANT, file, limit))]
                if not runs:
                    continue
                files = [run.file for run in runs]
                yield [
                    title,
                    f"{limit:g} s",
                    len(files) if files == all_files else f"{len(files)} of {len(all_files)}",
                    _mean(self.gaps(MAJORANT, files, limit)),
                    sum(run.proved for run in runs),
                    f"{fmean(run.seconds for run in runs):.2f} s",
                    *(self._beside(other or self.better_peer(files, limit), files, limit) for other in others),
                ]

    def _beside(self, solver: str, files: list[str], limit: float) -> str:
        """A mean over fewer instances comes with Majorant's on those."""
        gaps = self.gaps(solver, files, limit)
        notes = [f"{PEERS[solver]} workers"] if solver in PEERS and _found(gaps) else []
        if solver == RELEASE and gaps:
            runs = filter(None, (self.results.find(solver, file, limit) for file in files))
            notes.append(f"{sum(run.proved for run in runs)} proved")
        if 0 < len(gaps) < len(files):
            notes.append(f"on {len(gaps)}, where Majorant has {_mean(self.gaps(MAJORANT, gaps, limit))}")
        return _mean(gaps) + (f" ({'; '.join(notes)})" if notes else "")


def _found(gaps: Gaps) -> list[float]:
    return [gap for gap in gaps.values() if gap is not None]


def _mean(gaps: Gaps) -> str:
    found = _found(gaps)
    if not found:
        return "no schedule" if gaps else ""
    return f"{fmean(found):.2%}" + (f", no schedule for {len(gaps) - len(found)}" if len(found) < len(gaps) else "")
