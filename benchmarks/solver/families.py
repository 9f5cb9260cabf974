"""The families of public instances, and the best finish known for each instance."""

import csv
from pathlib import Path
from typing import NamedTuple

COMPARED_AT = (1.0, 10.0)  # seconds: every family is run at these too


class Family(NamedTuple):
    title: str
    patterns: tuple[str, ...]
    headline_limits: tuple[float, ...]

    @property
    def limits(self) -> list[float]:
        return sorted({*self.headline_limits, *COMPARED_AT})

    def files(self, folder: Path) -> list[Path]:
        return [file for pattern in self.patterns for file in sorted(folder.glob(pattern))]


FAMILIES = {
    "ta": Family("Job shop, ta01–ta49", ("jobshop/ta[0-4]?.txt",), (1, 5, 60)),
    "ta-large": Family("Job shop, ta51–ta79", ("jobshop/ta[5-7]?.txt",), (2,)),
    "dmu": Family("Job shop, dmu41–dmu79", ("jobshop/dmu[4-7]?.txt",), (10,)),
    "small": Family(
        "Job shop, 10 × 10", ("jobshop/ft10.*", "jobshop/abz5.*", "jobshop/la1[79].*", "jobshop/orb*"), (5,)
    ),
    "tai": Family("Job shop, 100 × 100", ("jobshop/tai_100_100_*",), (30,)),
    "dct-short": Family("Job shop, dct-short", ("jobshop/dct-short*",), (30,)),
    "dct-long": Family("Job shop, dct-long", ("jobshop/dct-long*",), (30,)),
    "bel": Family("Job shop, bel", ("jobshop/bel*",), (30,)),
    "open": Family("Open shop", ("openshop/ta?x*", "openshop/ta??x*"), (5,)),
    "mk": Family("Flexible shop, mk", ("flexible/mk*",), (10,)),
    "dpp": Family("Flexible shop, dpp", ("flexible/dpp*",), (10,)),
    "j30": Family("Project, j30", ("rcpsp/j30_?_*", "rcpsp/j30_??_*"), (5,)),
    "j60": Family("Project, j60", ("rcpsp/j60_?_*", "rcpsp/j60_??_*"), (5,)),
    "j120": Family("Project, j120", ("rcpsp/j120_?_*", "rcpsp/j120_??_*"), (5,)),
}


class Known(NamedTuple):
    lower_bound: int
    finish: int


def best_known(folder: Path) -> dict[str, Known]:
    """By file name."""
    with (folder / "best-known.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {Path(row["file"]).name: Known(int(row["lower_bound"] or 0), int(row["best_known"])) for row in rows}
