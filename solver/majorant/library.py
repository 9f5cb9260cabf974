"""The library's own verbs: load, solve, replan and verify."""

from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypedDict, Unpack

from msgspec.structs import replace

from majorant import formats, limits, verification
from majorant.document import check_updates, read_plan
from majorant.engines.effort import DEFAULT_TIME_LIMIT, Effort, never
from majorant.errors import InputError, Problem, shown
from majorant.plan import UNLIMITED, Plan
from majorant.schedule import Schedule, Time
from majorant.scheduling import Baseline, Draft, by_table_method, causes_of, improve
from majorant.updates import apply_updates, replace_plan
from majorant.validation import validate

Document = Mapping[str, Any]


class Options(TypedDict, total=False):
    time_limit: float | None  # seconds of search: 5, unless `iterations` is given
    iterations: int | None  # with no time limit, the result then depends on the seed alone
    threads: int | None
    seed: int
    method: Literal["auto", "table"]
    ignore_resources: bool
    interrupted: Callable[[], bool]  # once true, the best schedule so far is returned
    on_progress: Callable[[Time, Time], None]  # the best finish so far, and the lower bound


def load(path: str | PathLike[str], **options: str | None) -> Plan:
    """Read and validate a plan in any format. The options are those of `formats.ReadOptions`."""
    with Path(path).open("rb") as file:
        data = file.read(limits.FILE_BYTES + 1)
    plan = formats.read(data, formats.ReadOptions(**options))
    validate(plan)
    return plan


def solve(plan: Plan | Document, **options: Unpack[Options]) -> Schedule:
    """The best schedule found for a plan, or for its JSON form as Python values."""
    given = _as_plan(plan)
    current = _ready(given, (), None, options)
    return _remembering(_finish(Draft(current), options), given, current)


def replan(
    plan: Plan | Document, schedule: Schedule, updates: Sequence[Document] | Document, **options: Unpack[Options]
) -> Schedule:
    """The schedule after some updates, changed no more than pays.

    A schedule remembers the updates behind it, so a later call takes the same plan and only what is new.
    """
    given, checked = _as_plan(plan), check_updates(updates)
    earlier = plan_behind(given, schedule)
    current = _ready(earlier, checked, schedule, options)
    draft = Draft(current, Baseline(earlier, schedule), causes_of(checked))
    return _remembering(_finish(draft, options), given, current)


def verify(plan: Plan | Document, schedule: Schedule) -> list[Problem]:
    """Every rule that the schedule breaks, found by code that shares nothing with the solver."""
    return verification.verify(plan_behind(_as_plan(plan), schedule), schedule)


def plan_behind(plan: Plan, schedule: Schedule) -> Plan:
    """The plan with the updates that `replan` applied to make this schedule."""
    given, current = vars(schedule).get("_plans", (plan, plan))
    if plan in (given, current):
        return current  # type: ignore[no-any-return]
    return plan if given is current else replace_plan(current, plan)


def without_resources(plan: Plan) -> Plan:
    """The plan with as much of every resource as it wants. Their calendars still count."""
    resources = {id: replace(r, capacity=UNLIMITED, travel=None, is_contour=False) for id, r in plan.resources.items()}
    return replace(plan, resources=resources, lists_resources=True)


def _as_plan(plan: Plan | Document) -> Plan:
    if isinstance(plan, Plan):
        return plan
    read = read_plan(plan)
    validate(read)
    return read


def _ready(plan: Plan, updates: Sequence[Document], schedule: Schedule | None, options: Options) -> Plan:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unknown option {shown(min(unknown))}")
    if options.get("ignore_resources"):
        plan = without_resources(plan)
    return apply_updates(plan, updates, schedule, datetime.now(UTC)) if updates or plan.clock == "wall" else plan


def _finish(draft: Draft, options: Options) -> Schedule:
    method, iterations, time_limit = options.get("method", "auto"), options.get("iterations"), options.get("time_limit")
    if method not in ("auto", "table"):
        raise InputError(Problem("option", f'The method is {shown(method)}. Choose "auto" or "table".'))
    for name, value, least in (
        ("time limit", time_limit, 0),
        ("iterations", iterations, 0),
        ("threads", options.get("threads"), 1),
    ):
        if value is not None and not least <= value < float("inf"):
            raise InputError(Problem("option", f"The {name} cannot be {value}. Give a number, {least} or more."))
    if method == "table":
        return by_table_method(draft)
    if time_limit is None and iterations is None:
        time_limit = DEFAULT_TIME_LIMIT
    effort = Effort(
        time_limit, iterations, options.get("threads"), options.get("seed", 0), options.get("interrupted", never)
    )
    return improve(draft, effort, on_progress=options.get("on_progress"))


def _remembering(schedule: Schedule, given: Plan, current: Plan) -> Schedule:
    vars(schedule)["_plans"] = (given, current)  # beside the fields, so that it stays out of the JSON
    return schedule
