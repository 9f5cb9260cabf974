"""From a report to the repaired schedule through a real `majorant serve`, on one mine with and without the rules."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.markdown import print_table
from benchmarks.release.measures import medians
from benchmarks.service.site import Site
from majorant.document import read_plan, write_plan
from majorant.examples import mine_by_rounds
from majorant.model.plan import HOUR
from tests.http_calls import Api
from tests.service import Service

Document = dict[str, Any]

SAMPLES = 60


def both_mines() -> tuple[Document, Document]:
    """The same work on the same machines, calendars, links and due dates. The second has its shotfirers as a pool."""
    plan = read_plan(mine_by_rounds(9, 12))
    ruled, plain = write_plan(plan), write_plan(plan)
    for name in ("locations", "materials", "templates", "orders"):
        del plain[name]
    plain["resources"] = [
        {"id": x["id"], "capacity": x.get("capacity")} for x in plain["resources"] if "skills" not in x
    ]
    plain["resources"].append({"id": "shotfirers", "capacity": 3})
    for written, activity in zip(plain["activities"], plan.activities.values(), strict=True):
        for name in ("quantity", "rate", "setup", "consumes", "produces", "order", "family"):
            written.pop(name, None)
        written["duration"] = activity.duration / HOUR
        written["after"] = [x | {"max_lag": None} if isinstance(x, dict) else x for x in written.get("after", ())]
        written["uses"] = [
            {"one_of": {x.resource: x.duration and x.duration / HOUR for x in use.options}, "amount": use.amount}
            for use in activity.uses
            if not use.skill
        ] + [{"resource": "shotfirers", "amount": 2}] * any(use.skill for use in activity.uses)
    last_of = {each["order"]: index for index, each in enumerate(ruled["activities"])}
    for order in ruled["orders"]:
        plain["activities"][last_of[order["id"]]]["due"] = order.get("due")
    return ruled, plain


def run() -> None:
    ruled, plain = both_mines()
    with (
        TemporaryDirectory() as folder,
        Service(Path(folder), log_level="info") as service,
        Site(Api(service.url), ruled) as with_rules,
        Site(Api(service.url), plain) as without,
    ):
        for site in (with_rules, without):
            site.settle()
        slow, quick = medians([with_rules, without], SAMPLES)
    header = ["Activities", "With the rules", "Without", "Ratio"]
    row = [len(ruled["activities"]), f"{slow * 1000:.0f} ms", f"{quick * 1000:.0f} ms", f"{slow / quick:.2f}"]
    print_table("The mine by rounds, from a report to the repaired schedule: medians", header, [row])
