"""When resources are down and places closed, by the `down` and `up` reports."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from majorant.model.plan import Micros, Plan, Span, Switch


class Downtime(NamedTuple):
    start: Micros
    end: Micros
    amount: int | None = None  # of a pool; None is all of it
    is_assumed: bool = False  # nobody has said when it ends


def downtimes(plan: Plan, resource: str) -> list[Downtime]:
    switches = plan.facts.switches.get(resource)
    return _downtimes(plan, switches, plan.resources[resource].capacity) if switches else []


def closures(plan: Plan, location: str | None) -> list[Downtime]:
    return _downtimes(plan, plan.facts.closures.get(location or "", ()), 1)


def outages(plan: Plan, resource: str) -> list[Span]:
    """When all of a resource is down."""
    return [(each.start, each.end) for each in downtimes(plan, resource) if each.amount is None]


def stoppages(plan: Plan, location: str | None, resources: Iterable[str]) -> list[Span]:
    """When work cannot go on, because its place is closed or one of its resources is down."""
    closed = [each[:2] for each in closures(plan, location)] if location in plan.facts.closures else []
    return [*closed, *(span for id in resources for span in outages(plan, id))]


def _downtimes(plan: Plan, switches: Sequence[Switch], capacity: int) -> list[Downtime]:
    ups = [switch for switch in switches if switch.up]
    announced = [_announced(plan, switch, ups) for switch in switches if switch.is_announced]
    unforeseen = _breakdowns(plan, [each for each in switches if not each.is_announced], capacity)
    return sorted([*unforeseen, *announced], key=lambda each: each[:2])


def _breakdowns(plan: Plan, switches: list[Switch], capacity: int) -> list[Downtime]:
    """An `up` ends the outage before it, whatever `until` had said. Parts of a pool add up, and return oldest first."""
    past: list[Downtime] = []
    whole: Downtime | None = None
    parts: list[Downtime] = []
    for switch in switches:
        at = switch.at
        if switch.up:
            if whole and switch.amount and (whole.is_assumed or at < whole.end):
                parts = [*_ended(parts, at, None, past), whole._replace(start=at, amount=capacity)]
            past += [whole._replace(end=at, is_assumed=False)] if whole else []
            whole, parts = None, _ended(parts, at, switch.amount, past)
        elif switch.amount:
            parts.append(_from(plan, switch))
        elif whole and (whole.is_assumed or at < whole.end):
            whole = _from(plan, switch)._replace(start=whole.start)
        else:
            past += [whole] if whole else []
            whole = _from(plan, switch)
    return [*past, *parts, *([whole] if whole else [])]


def _ended(parts: list[Downtime], at: Micros, amount: int | None, past: list[Downtime]) -> list[Downtime]:
    """The parts that are still down once so much is back. The others go to `past`."""
    left = []
    for part in parts:
        out = part.amount or 0
        if not part.is_assumed and part.end <= at:
            past.append(part)
            continue
        back = out if amount is None else min(amount, out)
        amount = amount and amount - back
        past += [Downtime(part.start, at, back)] if back else []
        left += [part._replace(amount=out - back)] if back < out else []
    return left


def _announced(plan: Plan, switch: Switch, ups: list[Switch]) -> Downtime:
    """It stands apart from breakdowns, and only an `up` within it ends it early."""
    back = next((up.at for up in ups if up.at > switch.at and up.amount is None), None)
    if back is not None and (switch.until is None or back < switch.until):
        return Downtime(switch.at, back, switch.amount)
    return _from(plan, switch)


def _from(plan: Plan, switch: Switch) -> Downtime:
    if switch.until is not None:
        return Downtime(switch.at, switch.until, switch.amount)
    period = plan.replanning.assumed_downtime
    end = switch.at + (max(plan.facts.now - switch.at, 0) // period + 1) * period
    return Downtime(switch.at, end, switch.amount, is_assumed=True)
