"""The search on plans that are not plain, beside the last release and CP-SAT. Every schedule is verified."""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from benchmarks.markdown import print_table
from benchmarks.sites.contenders import Figures, cp_sat, last_release, today
from benchmarks.sites.shops import RULES, Shop, all_due, working_hours
from majorant.engines.search import warm_up
from majorant.examples import mine
from tests.releases import LAST_RELEASE

PARTS = ("rules", "lateness", "mine")
SHOPS = [number for number in range(21, 50, 2) if number not in (21, 31, 43)]  # those three were used for tuning
DUE_FACTORS = (1.3, 1.5)
SHORT, USUAL, LONG = 2, 5, 20  # seconds


def rule_rows(shops: list[Shop], with_peer: bool) -> Iterator[list[object]]:
    for name, rule in RULES.items():
        row: list[object] = [name]
        for solver in (today, last_release, *[cp_sat] * with_peer):
            found = solver(list(map(rule, shops)), USUAL)
            finishes = [working_hours(each.finish) if "calendar" in name else each.finish for each in found]
            gap = mean(finish / shop.record - 1 for finish, shop in zip(finishes, shops, strict=True))
            missed = sum(bool(each.lateness) or not each.keeps_pins for each in found)
            row.append(f"{gap:.2%}" + f", and {missed} miss the date" * bool(missed))
        yield row


def lateness_rows(shops: list[Shop], peer_seconds: float) -> Iterator[list[object]]:
    turns = [
        (today, SHORT),
        (last_release, SHORT),
        (last_release, LONG),
        *[(cp_sat, peer_seconds)] * bool(peer_seconds),
    ]
    for factor in DUE_FACTORS:
        plans = [all_due(factor, shop) for shop in shops]
        yield [factor, *(f"{mean(x.lateness for x in solver(plans, limit)):,.0f}" for solver, limit in turns)]


def mine_rows(seeds: int) -> Iterator[list[object]]:
    def finish(found: list[Figures]) -> str:
        return f"{mean(each.finish for each in found):.1f}"

    plans = [mine(1000, seed) for seed in range(seeds)]
    ours = today(plans, SHORT)
    distance = mean(each.finish / each.lower_bound - 1 for each in ours)
    yield [finish(ours), finish(last_release(plans, SHORT)), finish(last_release(plans, LONG)), f"{distance:.0%}"]


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks sites", description=__doc__)
    add = parser.add_argument
    add("--data", type=Path, metavar="DIR", required=True, help="the folder that holds benchmarks/")
    add("--only", nargs="+", choices=PARTS, default=PARTS)
    add("--shops", type=int, nargs="+", default=SHOPS, help="Taillard's numbers (default: those not tuned on)")
    add("--peer-seconds", type=float, default=60, help="CP-SAT's limit on lateness; 0 leaves it out of every table")
    add("--seeds", type=int, default=5, help="each is another mine")
    options = parser.parse_args(argv)
    folder, peer = options.data / "benchmarks", options.peer_seconds
    with (folder / "best-known.csv").open(encoding="utf-8") as file:
        records = {row["file"]: row["best_known"] for row in csv.DictReader(file)}
    shops = [Shop.read(folder / name, int(records[name])) for name in (f"jobshop/ta{n:02}.txt" for n in options.shops)]
    releases = [f"{LAST_RELEASE}, {limit} s" for limit in (SHORT, LONG)]
    warm_up()
    if "rules" in options.only:
        title = f"Above the plain shop's record at {USUAL} s, with one rule that hardly binds"
        print_table(title, ["Rule", "Today", LAST_RELEASE, *["CP-SAT"] * bool(peer)], rule_rows(shops, bool(peer)))
    if "lateness" in options.only:
        header = ["Due at this times its work", f"Today, {SHORT} s", *releases, *[f"CP-SAT, {peer:g} s"] * bool(peer)]
        print_table("Total lateness, with every job due", header, lateness_rows(shops, peer))
    if "mine" in options.only:
        header = [f"Today, {SHORT} s", *releases, "Today above its bound"]
        print_table("The finish of the mine with every feature, h", header, mine_rows(options.seeds))
