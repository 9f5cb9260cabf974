"""Each solver as a function from plans and a time limit to what their verified schedules cost."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

import majorant
from benchmarks.mine import PEER_WORKERS, by_cp_sat
from benchmarks.sites.runner import figures_of, solved
from majorant.document import read_plan
from tests.releases import LAST_RELEASE, python_path_of

Document = dict[str, Any]


class Figures(NamedTuple):
    """In hours."""

    lateness: float
    finish: float
    lower_bound: float
    keeps_pins: bool


def today(plans: list[Document], seconds: float) -> list[Figures]:
    return [Figures(*solved(plan, seconds)) for plan in plans]


def last_release(plans: list[Document], seconds: float) -> list[Figures]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("runner.py")), str(seconds)]
    environment = os.environ | {"PYTHONPATH": python_path_of(LAST_RELEASE)}
    done = subprocess.run(command, input=json.dumps(plans), stdout=subprocess.PIPE, env=environment, text=True)
    done.check_returncode()
    return [Figures(*row) for row in json.loads(done.stdout)]


def cp_sat(plans: list[Document], seconds: float) -> list[Figures]:
    """With the product's exact model and a priority rule's schedule as a hint, and its better number of workers."""

    def run(document: Document, workers: int) -> Figures:
        schedule: majorant.Schedule = by_cp_sat(read_plan(document), seconds, workers)
        return Figures(*figures_of(document, schedule))

    return [min((run(plan, workers) for workers in PEER_WORKERS), key=lambda x: (-x[3], x)) for plan in plans]
