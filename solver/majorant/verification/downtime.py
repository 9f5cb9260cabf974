"""When a resource is down or a place closed, read from its `down` and `up` reports."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from majorant.model.plan import Micros, Plan, Span, Switch


def breakdowns(plan: Plan, switches: Sequence[Switch]) -> Iterator[Span]:
    """The next report settles a `down`: an `up` ends it whatever `until` said, and another `down` takes over."""
    of_all = [each for each in switches if not each.is_announced and (each.up or not each.amount)]
    for switch, following in zip_longest(of_all, of_all[1:]):
        if not switch.up:
            is_settled = following and (following.up or switch.until is None or following.at < switch.until)
            yield switch.at, following.at if is_settled else _end(plan, switch)
    yield from ((since, until) for since, until, amount in announced(plan, switches) if not amount)


def announced(plan: Plan, switches: Sequence[Switch]) -> Iterator[tuple[Micros, Micros, int | None]]:
    for switch in (each for each in switches if each.is_announced):
        ups = [each.at for each in switches if each.up and not each.amount and each.at > switch.at]
        is_cut_short = ups and (switch.until is None or ups[0] < switch.until)
        yield switch.at, ups[0] if is_cut_short else _end(plan, switch), switch.amount


def amount_down(plan: Plan, resource: str, time: Micros) -> int:
    """How much of a pool is missing at a time from now on, while the rest of it works."""
    missing: list[tuple[Switch, int]] = []  # oldest first
    all_down: Switch | None = None
    for switch in (each for each in plan.facts.switches.get(resource, ()) if not each.is_announced and each.at <= time):
        missing = [(each, amount) for each, amount in missing if each.until is None or each.until > switch.at]
        if not switch.up:
            missing, all_down = ([*missing, (switch, switch.amount)], all_down) if switch.amount else (missing, switch)
            continue
        if all_down and (all_down.until is None or all_down.until > switch.at):
            missing = [(all_down, plan.resources[resource].capacity)]
        back, all_down = switch.amount or sum(amount for _, amount in missing), None
        for place, (each, amount) in enumerate(missing):
            missing[place], back = (each, max(amount - back, 0)), max(back - amount, 0)
    away = sum(
        n or 0 for since, until, n in announced(plan, plan.facts.switches.get(resource, ())) if since <= time < until
    )
    return away + sum(amount for each, amount in missing if _end(plan, each) > time)


def switch_times(plan: Plan, resource: str) -> set[Micros]:
    """All the times at which `amount_down` may change."""
    return {time for each in plan.facts.switches.get(resource, ()) for time in (each.at, _end(plan, each))}


def _end(plan: Plan, switch: Switch) -> Micros:
    assumed = plan.replanning.assumed_downtime
    periods = max(0, plan.facts.now - switch.at) // assumed + 1
    return switch.at + periods * assumed if switch.until is None else switch.until
