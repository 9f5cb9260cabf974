"""A new upload of a plan, with what the site has reported on the old one."""

from collections import Counter
from collections.abc import Collection, Mapping

from msgspec.structs import replace

from majorant.document.updates import reports
from majorant.document.updates.amendment import Amendment
from majorant.document.updates.archiving import take_out
from majorant.document.updates.left_out import is_left_out
from majorant.errors import InputError, Problem, listed, shown
from majorant.model.choices import offered_to
from majorant.model.facts import last_heard, latest_reported, state_of
from majorant.model.history import carried_over, joined
from majorant.model.junctions import spelled_out
from majorant.model.parts import is_still_to_begin
from majorant.model.plan import Activity, Facts, History, Micros, Plan, Report
from majorant.model.times import TimeScale
from majorant.model.validation import validate

NO_HISTORY = History()


def replace_plan(old: Plan, new: Plan) -> Plan:
    """The new plan, with the old one's facts. Where both have reports on an activity, the more recent stand."""
    warnings = []
    if old.start and not new.start and old.facts != Facts():
        new = replace(new, start=old.start, timezone=old.timezone)
        message = (
            f'The new plan has no "start", so it keeps {TimeScale(new).write_time(0)}, to which the reports belong.'
        )
        warnings.append(Problem("start_kept", message))
    elif new.start and not old.start and old.facts != Facts():
        message = f"The earlier reports had no dates, so they are counted from {TimeScale(new).write_time(0)}."
        warnings.append(Problem("start_kept", message))
    shift, history = TimeScale(new).from_datetime(old.start) if old.start and new.start else 0, old.facts.history
    amendment = Amendment(without_archived(new, carried_over(History(archive=history.archive), shift, {})))
    amendment.warnings += warnings
    ids = _new_ids(old, amendment)
    amendment.history = joined(carried_over(history, shift, ids), amendment.history)
    _carry_over(old, amendment, ids, shift)
    plan = amendment.plan()
    validate(plan)
    return plan


def without_archived(plan: Plan, earlier: History = NO_HISTORY) -> Plan:
    """A file may still list work that its own history, or that of the plan before it, has archived."""
    amendment = Amendment(plan)
    amendment.history = joined(earlier, plan.facts.history)
    again = [(work, plan.activities[work.id]) for work in amendment.history.archive if work.id in plan.activities]
    if other := [work.id for work, activity in again if work.name and activity.name not in (None, work.name)]:
        message = f"The plan gives {listed(other)} to other work than was archived under those ids. Give it new ones."
        raise InputError(Problem("duplicate_id", message, tuple(other)))
    take_out(amendment)
    if listed_again := [work.id for work, activity in again if not is_left_out(activity.meta)]:
        message = f"The plan lists {listed(listed_again)}, which stay archived. If that is new work, give it new ids."
        amendment.warnings.append(Problem("still_archived", message))
    return amendment.plan()


def _new_ids(old: Plan, new: Amendment) -> dict[str, str]:
    """By its id in the old plan, each activity's id in the new. Rows that were renumbered are known by their names."""
    old_names, new_names = _by_name(old.activities), _by_name(new.activities)
    was_named = {each.name for each in old.activities.values()}
    is_named = {each.name for each in new.activities.values()}
    ids, followed, unclear = {}, [], []
    for id, activity in old.activities.items():
        has_facts = state_of(old.facts.reports.get(id)) != "planned" or id in old.facts.pins
        same_id, name = new.activities.get(id), activity.name
        if same_id and (same_id.name == name or not name or not same_id.name):
            ids[id] = id
        elif (
            name in old_names
            and name in new_names
            and (same_id or new_names[name] not in old.activities or _has_moved(old, new, new_names[name]))
        ):
            ids[id] = new_names[name]
            followed += [f"{shown(name)} is now {shown(ids[id])}"] * has_facts
        elif same_id and same_id.name not in was_named and name not in is_named:
            ids[id] = id
            followed += [f"{shown(name)} is now named {shown(same_id.name)}"] * has_facts
        elif has_facts and same_id and name in is_named:
            unclear.append(id)
    unclear += [id for id, count in Counter(ids.values()).items() if count > 1 and id in old.facts.reports]
    if unclear:
        message = (
            f"There are reports on {listed(unclear)}, but the new plan gives those ids to other work, and the names "
            "do not tell where the reports belong. Keep the ids, or give each activity a name of its own."
        )
        raise InputError(Problem("renumbered", message, tuple(unclear)))
    if followed:
        more = f", and {len(followed) - 6:,} more" if len(followed) > 6 else ""
        message = f"Ids or names have changed, and the reports went with the work: {', '.join(followed[:6])}{more}."
        new.warnings.append(Problem("renumbered", message))
    return ids


def _by_name(activities: Mapping[str, Activity]) -> dict[str | None, str]:
    """The ids of those whose name is theirs alone."""
    counts = Counter(each.name for each in activities.values())
    return {each.name: id for id, each in activities.items() if each.name and counts[each.name] == 1}


def _has_moved(old: Plan, new: Amendment, id: str) -> bool:
    return old.activities[id].name != new.activities[id].name


def _carry_over(old: Plan, new: Amendment, ids: dict[str, str], shift: Micros) -> None:
    """`shift` is the old plan's start on the new plan's axis."""
    begun = {id: report for id, report in old.facts.reports.items() if state_of(report) != "planned"}
    _keep_added(old, new, begun, ids, shift)
    for id, report in begun.items():
        if id in ids and _is_newer(report := _shifted(report, shift), new.reports.get(ids[id])):
            new.activities[ids[id]] = reports.as_planned(new.activities[ids[id]], new.reports.get(ids[id]))
            reports.carry_report(new, replace(old.activities[id], id=ids[id]), report, keeps_estimate=True)
    if running := [id for id, report in begun.items() if id not in ids and state_of(report) == "started"]:
        message = f"The new plan leaves out {listed(running)}, which had begun. Undo the upload if that was not meant."
        new.warnings.append(Problem("reports_dropped", message, tuple(running)))
    for id, start in old.facts.pins.items():
        if id in ids:
            new.pins.setdefault(ids[id], start + shift)
    for id, resource in old.facts.next_up.items():
        offered = offered_to(new.activities[ids[id]]) if id in ids else []
        if (
            offered
            and resource in (None, *offered)
            and is_still_to_begin(new.activities[ids[id]], new.reports.get(ids[id]))
        ):
            new.next_up.setdefault(ids[id], resource)
    places = new.places() if old.facts.closures else ()
    for was, now, known in (
        (old.facts.switches, new.switches, new.resources),
        (old.facts.closures, new.closures, places),
    ):
        for id in filter(known.__contains__, was):
            moved = (replace(each, at=each.at + shift, until=_later(each.until, shift)) for each in was[id])
            now[id] = reports.in_order([*now.get(id, ()), *moved])
    # Reports that go with the old plan still say how late it is.
    gone = {id: report for id, report in old.facts.reports.items() if id not in begun or id not in ids}
    heard = latest_reported(Facts(clock=old.facts.clock, reports=gone if old.clock == "events" else {}))
    new.move_clock(heard + shift if heard else 0)
    new.recount_now()
    if old.facts.now and old.facts.now + shift > new.now:
        new.move_clock(old.facts.now + shift)


def _keep_added(old: Plan, new: Amendment, begun: Collection[str], ids: dict[str, str], shift: Micros) -> None:
    """Work that came by update and has begun stays, with the rest of its order, though the file lacks it."""
    unknown = [old.activities[id] for id in old.facts.added if id not in ids and id not in new.activities]
    orders = {each.order for each in unknown if each.id in begun and each.order and each.order not in new.orders}
    new.orders |= {id: replace(each, due=_later(each.due, shift)) for id, each in old.orders.items() if id in orders}
    kept = {each.id: each for each in unknown if each.id in begun or each.order in orders}
    ids |= {id: id for id in kept}
    for id, activity in kept.items():
        new.activities[id] = _in_new_plan(
            old, new, reports.as_planned(activity, old.facts.reports.get(id)), kept, shift
        )
        new.added[id] = None
    for successor in old.activities.values() if kept else ():
        links = [x for x in spelled_out(successor.after, old.junctions) if x.is_direct and x.predecessor in kept]
        if links and (follower := new.activities.get(ids.get(successor.id, ""))):
            usable = (link if link.calendar in new.calendars else replace(link, calendar=None) for link in links)
            new.activities[follower.id] = replace(follower, after=(*follower.after, *usable))


def _in_new_plan(old: Plan, new: Amendment, activity: Activity, kept: Collection[str], shift: Micros) -> Activity:
    """Without links, and without whatever else the new plan has not got. Its resources come along."""
    for resource in map(old.resources.__getitem__, offered_to(activity)):
        new.resources.setdefault(resource.id, replace(resource, calendar=None, capacities=(), skills=()))
    uses = (replace(x, skill=None, same_as=x.same_as if x.same_as in kept else None) for x in activity.uses)
    return replace(
        activity,
        **{name: _later(getattr(activity, name), shift) for name in ("not_before", "finish_not_before", "due")},
        **{
            name: tuple(x for x in getattr(activity, name) if x[0] in new.materials)
            for name in ("consumes", "produces")
        },
        after=(),
        uses=tuple(uses),
        calendar=activity.calendar if activity.calendar in new.calendars else None,
        order=activity.order if activity.order in new.orders else None,
        baseline=activity.baseline and (activity.baseline[0] + shift, activity.baseline[1] + shift),
    )


def _is_newer(report: Report, in_file: Report | None) -> bool:
    """At the same time, the file's own report is a correction, unless it says less."""

    def recency(each: Report) -> tuple[Micros, int]:
        return last_heard(each) or 0, ("planned", "started", "finished").index(state_of(each))

    if in_file is None or state_of(in_file) == "planned":
        return True
    if state_of(in_file) == state_of(report) == "finished":
        return False
    return recency(report) > recency(in_file) or state_of(report) == "finished"


def _later(time: Micros | None, shift: Micros) -> Micros | None:
    return None if time is None else time + shift


def _shifted(report: Report, shift: Micros) -> Report:
    if not shift:
        return report
    times = ("started", "presumed_start", "finished", "estimated")
    both = {name: getattr(report, name) for name in ("progress", "overtaken")}
    return replace(
        report,
        **{name: _later(getattr(report, name), shift) for name in times},
        **{
            name: each and replace(each, at=each.at + shift, resumes=_later(each.resumes, shift))
            for name, each in both.items()
        },
        steps=tuple(replace(each, at=each.at + shift, resumes=_later(each.resumes, shift)) for each in report.steps),
        undated=tuple((type, at + shift) for type, at in report.undated),
        ahead=tuple(at + shift for at in report.ahead),
    )
