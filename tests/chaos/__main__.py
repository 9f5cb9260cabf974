"""python -m tests.chaos [--faults N] [--updates N] [--seed N] [--only NAME]"""

import random
import shutil
import sys
import tempfile
import time
from collections import Counter
from itertools import cycle, islice
from pathlib import Path

import click

from majorant.engines import calm, search
from tests.chaos import faults as catalogue
from tests.chaos.history import KINDS
from tests.chaos.run import Run
from tests.chaos.site import Site
from tests.planted import plant_poison


@click.command()
@click.option("--faults", default=100, show_default=True)
@click.option("--updates", default=10_000, show_default=True)
@click.option("--seed", default=0, show_default=True)
@click.option("--only", default="", help="Only the faults whose name holds this.")
def main(faults, updates, seed, only):
    """Inject faults into a service of its own, and check that nothing was lost, doubled, invalid or backward."""
    if sys.platform != "linux":
        raise click.ClickException("The faults need Linux.")
    kinds = [fault for fault in catalogue.ALL if only in fault.__name__]
    chosen = list(islice(cycle(kinds), faults))
    random.Random(seed).shuffle(chosen)
    search.warm_up()  # or every restart would begin compiling again
    calm.warm_up()

    folder = Path(tempfile.mkdtemp(prefix="majorant-chaos-"))
    click.echo(f"The service's data and log are in {folder} until the run passes.", err=True)
    site = Site(folder, time_limit=1, warm_up=False)
    plant_poison(site.planted)
    began = time.monotonic()
    with site.service:
        report = Run(site, seed).go(chosen, updates, _show_progress)
    _show(report, time.monotonic() - began)
    if report.violations:
        raise SystemExit(1)
    shutil.rmtree(folder)


def _show_progress(fault, seconds):
    click.echo(f"{seconds:5.1f} s  {fault.__name__.replace('_', ' ')}", err=True)


def _show(report, seconds):
    found = Counter(violation.kind for violation in report.violations)
    schedules = len(report.history.readings) + sum(bool(write.answer) for write in report.history.writes)
    rows = {
        "Faults": f"{report.faults.total()}, of {len(report.faults)} kinds",
        "Updates acknowledged": f"{report.updates:,}",
        "Schedules verified": f"{schedules:,}",
        "Slowest return to replanning": f"{max(report.history.recoveries, default=0):.1f} s",
        **{kind.capitalize(): found[kind] for kind in KINDS},
        "Took": f"{seconds:.0f} s",
    }
    click.echo("| Chaos | |\n|---|---|\n" + "\n".join(f"| {name} | {value} |" for name, value in rows.items()))
    for violation in report.violations[:50]:
        click.echo(f"{violation.kind}: {violation.detail}")


main()
