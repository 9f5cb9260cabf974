"""What a sidecar computes: bytes in, bytes out, and nothing of HTTP or Redis."""

from collections.abc import Mapping
from functools import partial

import msgspec

from majorant.document import write_plan
from majorant.document.updates.left_out import with_left_out
from majorant.errors import InputError, Problem, did_you_mean, shown
from majorant.formats import ReadOptions, read, write
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule
from majorant.model.times import BadValue, TimeScale
from majorant.reporting.explanation import explain
from majorant.reporting.narrowing import Selection, narrowed, plan_shown_in
from majorant_api import limits
from majorant_api.closed_time import closed_time
from majorant_api.periods import period_in
from majorant_store.derivation import Source
from majorant_store.records import Published

_encode = msgspec.json.Encoder(decimal_format="number").encode


def plan_document(file: bytes, options: ReadOptions, merging_into: Source | None = None) -> bytes:
    return _encode(write_plan(read(file, options, merging_into and partial(with_left_out, merging_into.plan()))))


def plan_in_force(source: Source) -> bytes:
    return _encode(write_plan(source.plan()))


def export(source: Source, published: Published, format: str, narrowing: Mapping[str, str]) -> bytes:
    plan, schedule = source.plan(), published.schedule()
    if narrowing:
        schedule = _part_of(schedule, plan, narrowing)
        plan = plan_shown_in(schedule, plan)
    return schedule.to_json() if format == "json" else write(plan, schedule, format, narrowing.get("resource"))


def closed(source: Source, published: Published, window: Mapping[str, str]) -> bytes:
    return _encode(closed_time(source.plan(), published.schedule(), window))


def explanation(source: Source, contour: str | None) -> bytes:
    contours = {each.contour: each for each in explain(source.plan())}
    if contour is not None and contour not in contours:
        message = f"The plan has no contour {shown(contour)} with work left.{did_you_mean(contour, contours)}"
        raise InputError(Problem("unknown_contour", message))
    chosen = list(contours.values()) if contour is None else [contours[contour]]
    if (lines := sum(len(step.lines) for each in chosen for step in each.rounds)) > limits.EXPLAINED_LINES:
        message = f"The tables have {lines:,} lines, and the limit is {limits.EXPLAINED_LINES:,}."
        raise InputError(Problem("limit", f"{message} Ask for one small contour with ?contour=."))
    return _encode({"contours": chosen})


def _part_of(schedule: Schedule, plan: Plan, narrowing: Mapping[str, str]) -> Schedule:
    scale, resource = TimeScale(plan), narrowing.get("resource")
    if resource is not None and resource not in plan.resources and resource not in schedule.sequences:
        message = f"The plan has no resource {shown(resource)}.{did_you_mean(resource, plan.resources)}"
        raise InputError(Problem("unknown_resource", message))
    try:
        return narrowed(schedule, Selection("state" in narrowing, resource, *period_in(narrowing, scale)), scale)
    except BadValue:
        message = "The plan has gained or lost its dates since that revision. Leave out ?from= and ?to=."
        raise InputError(Problem("option", message)) from None
