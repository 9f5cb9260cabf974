"""How fast each format is read, and how our dates agree with those that P6 and MS Project stored."""

import argparse
import csv
import gc
import json
import time
from collections.abc import Callable, Iterator
from functools import partial
from io import BytesIO, StringIO
from operator import add
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.files.samples import SAMPLES, project
from benchmarks.files.stored_dates import READERS, agreement, kind_of
from benchmarks.markdown import print_table
from majorant import formats, limits

RUNS = 3


def _with_openpyxl(data: bytes) -> object:
    import openpyxl

    return list(openpyxl.load_workbook(BytesIO(data), read_only=True).worksheets[0].values)


def _with_csv(data: bytes, delimiter: str = ",") -> object:
    return list(csv.reader(StringIO(data.decode()), delimiter=delimiter))


# A peer only takes the file apart. Majorant also checks it, and builds the plan.
PEERS: dict[str, tuple[str, Callable[[bytes], object]]] = {
    "JSON": ("json", json.loads),
    "CSV": ("csv", _with_csv),
    "XLSX": ("openpyxl", _with_openpyxl),
    "P6 XER": ("csv", partial(_with_csv, delimiter="\t")),
    "MS Project XML": ("ElementTree", ElementTree.fromstring),
    "MS Project XML, lean": ("ElementTree", ElementTree.fromstring),
    "Job shop": ("csv", partial(_with_csv, delimiter=" ")),
}


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="benchmarks files", description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder that holds planners/")
    parser.add_argument("--part", choices=["speed", "dates"], help="run only this")
    parser.add_argument("--activities", type=int, default=10_000, help="and then ten times as many")
    parser.add_argument("--format", action="append", choices=list(SAMPLES), help="time only these")
    options = parser.parse_args(argv)
    if options.part != "dates":
        count = options.activities
        title = f"Seconds of CPU to read a file into a checked plan (best of {RUNS}; one run of the larger)"
        header = ["Format", "MB", f"{count:,} activities", "Peer, parsing only", f"{10 * count:,} activities", "Ratio"]
        print_table(title, header, _speed(options.format or list(SAMPLES), count))
    if options.part != "speed" and options.data:
        header = ["File", "Activities", "Same dates", "Same in working time", "Floats", "Same total float"]
        print_table(
            "Beside what P6 and MS Project stored, resources ignored", header, _dates(options.data / "planners")
        )


def _speed(names: list[str], activities: int) -> Iterator[list[str]]:
    small, large = project(activities), project(10 * activities)
    for name in names:
        data = SAMPLES[name](small)
        if len(formats.read(data).activities) != activities:
            raise SystemExit(f"{name}: activities were lost")
        peer, parse = PEERS[name]
        ours, theirs = (min(_seconds(read, data) for _ in range(RUNS)) for read in (formats.read, parse))
        row = [name, f"{len(data) / 1e6:.1f}", f"{ours:.2f}", f"{theirs:.2f} ({peer})"]
        if 10 * len(data) > limits.FILE_BYTES:
            yield [*row, "past the size limit", ""]
        else:
            larger = _seconds(formats.read, SAMPLES[name](large))
            yield [*row, f"{larger:.2f}", f"{larger / ours:.1f}"]


def _seconds(read: Callable[[bytes], object], data: bytes) -> float:
    gc.collect()
    began = time.process_time()
    read(data)
    return time.process_time() - began


def _dates(folder: Path) -> Iterator[list[object]]:
    """A row for each file, and then the totals of each format."""
    totals = {kind: [0] * 5 for kind in READERS}
    for path in sorted([*folder.glob("*.xer"), *folder.glob("*.xml")]):
        found = agreement(path)
        same = found.compared - len(found.differences)
        floats = found.floats_compared, found.floats_compared - len(found.float_differences)
        counts = [found.compared, same, same + found.same_in_working_time, *floats]
        totals[kind_of(path)] = list(map(add, totals[kind_of(path)], counts))
        yield [path.name, *_with_shares(*counts)]
    yield from ([f"All {kind}", *_with_shares(*counts)] for kind, counts in totals.items() if counts[0])


def _with_shares(dates: int, same: int, in_working_time: int, floats: int, same_floats: int) -> list[object]:
    def share(part: int, whole: int) -> str:
        return f"{part} ({part / whole:.1%})" if whole else ""

    return [dates, share(same, dates), share(in_working_time, dates), floats, share(same_floats, floats)]
