"""The rules of real sites: maximum lags and a shop with changeovers beside CP-SAT, and what they cost a repair."""

import argparse
from pathlib import Path

from benchmarks.rules import max_lags, repairs, shop
from majorant.engines.search import warm_up

PARTS = ("lags", "shop", "repairs")


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks rules", description=__doc__)
    add = parser.add_argument
    add("--data", type=Path, metavar="DIR", help="the folder that holds benchmarks/maxlag")
    add("--only", nargs="+", choices=PARTS, default=PARTS)
    add("--seconds", type=float, default=5)
    add("--peer-seconds", type=float, default=60, help="CP-SAT's limit on the shop")
    add("--seeds", type=int, nargs="+", default=[11, 12], help="of the shop; 0 to 9 were used for tuning")
    options = parser.parse_args(argv)
    warm_up()
    if "lags" in options.only and options.data:
        max_lags.run(options.data / "benchmarks" / "maxlag", options.seconds)
    if "shop" in options.only:
        shop.run(options.seeds, options.seconds, options.peer_seconds)
    if "repairs" in options.only:
        repairs.run()
