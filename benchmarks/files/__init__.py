"""How fast each format is read, and how our dates agree with those that P6 and MS Project stored."""

import argparse
import csv
import gc
import json
import time
from collections.abc import Callable, Iterator
from functools import partial
from io import BytesIO, StringIO
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.files.samples import SAMPLES, project
from benchmarks.files.stored_dates import agreement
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
        for line in _speed(options.format or list(SAMPLES), options.activities):
            print(line, flush=True)
    if options.part != "speed" and options.data:
        print("", *_dates(options.data / "planners"), sep="\n")


def _speed(names: list[str], activities: int) -> Iterator[str]:
    yield f"Seconds of CPU to read a file into a checked plan: the best of {RUNS} runs, and one run of the larger.\n"
    yield f"| Format | MB | {activities:,} activities | Peer, parsing only | {10 * activities:,} activities | Ratio |"
    yield "|---|--:|--:|--:|--:|--:|"
    small, large = project(activities), project(10 * activities)
    for name in names:
        data = SAMPLES[name](small)
        if len(formats.read(data).activities) != activities:
            raise SystemExit(f"{name}: activities were lost")
        peer, parse = PEERS[name]
        ours, theirs = (min(_seconds(read, data) for _ in range(RUNS)) for read in (formats.read, parse))
        row = f"| {name} | {len(data) / 1e6:.1f} | {ours:.2f} | {theirs:.2f} ({peer}) |"
        if 10 * len(data) > limits.FILE_BYTES:
            yield f"{row} past the size limit | |"
        else:
            larger = _seconds(formats.read, SAMPLES[name](large))
            yield f"{row} {larger:.2f} | {larger / ours:.1f} |"


def _seconds(read: Callable[[bytes], object], data: bytes) -> float:
    gc.collect()
    began = time.process_time()
    read(data)
    return time.process_time() - began


def _dates(folder: Path) -> Iterator[str]:
    yield "| File | Activities with stored dates | Same start and finish | Stored finish | Our finish |"
    yield "|---|--:|--:|---|---|"
    for path in sorted([*folder.glob("*.xer"), *folder.glob("*.xml")]):
        compared, differences, finish, stored_finish = agreement(path)
        same = compared - len(differences)
        share = f"{same} ({same / compared:.0%})" if compared else ""
        stored = f"{stored_finish:%Y-%m-%d %H:%M}" if stored_finish else ""
        yield f"| {path.name} | {compared} | {share} | {stored} | {finish:%Y-%m-%d %H:%M} |"
