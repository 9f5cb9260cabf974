"""Reading `templates` and `orders`. An order's steps become plain activities."""

from collections.abc import Iterator, Mapping
from typing import Any

from msgspec.structs import replace

from majorant import limits
from majorant.document.activities import ActivityReader
from majorant.document.entries import entries_of, own_calendars, refuse_past
from majorant.document.fields import ACTIVITY, ORDER
from majorant.document.kinds import read_quantity
from majorant.document.rates import timed_by_rate
from majorant.document.records import read_plain
from majorant.document.values import Fields, read_count, read_id, read_text
from majorant.errors import listed, shown
from majorant.model.cycles import find_cycles
from majorant.model.plan import Activity, Link, Order, Plan, Resource, Template
from majorant.model.times import TimeScale

FOR_STEPS = ("template", "repeat", "quantity", "location", "family", "after", "not_before")  # the fields of an order


def read_template(fields: Fields, id: str, plan: Plan, resources: dict[str, Resource]) -> Template:
    entries = dict(entries_of(fields, "activities", f"template {shown(id)}, step", ACTIVITY.names, limits.ACTIVITIES))
    if not fields.values.get("activities"):
        fields.fault("missing_field", 'it has no "activities". Add its steps.')
    reader = ActivityReader(replace(plan, orders={}), own_calendars(entries), resources)
    steps = {step: reader.read(entry, step, is_step=True) for step, entry in entries.items()}
    reader.check_contour_links()
    for cycle in find_cycles(Plan(steps)):
        fields.fault(cycle.code, cycle.message)
    return Template(id, fields.get("name", read_text, None), tuple(steps.values()))


def read_order(fields: Fields, id: str, scale: TimeScale) -> Order:
    return Order(id, **read_plain(fields, ORDER.readers(scale)))


class OrderSteps:
    """The activities of one order. Their ids are known before their links to the rest of the plan can be read."""

    def __init__(self, fields: Fields, id: str, plan: Plan, others: int) -> None:
        self._fields, self._id, self._plan = fields, id, plan
        template = fields.reference("template", "template", plan.templates)
        self._steps = plan.templates[template].activities if template else ()
        if not fields.has("template") and (given := list(filter(fields.has, FOR_STEPS))):
            fields.fault("missing_field", f'it has {listed(given)}, but no "template" to apply that to. Add one.')
        repeat = fields.get("repeat", read_count, None)
        refuse_past(others + len(self._steps) * (repeat or 1), limits.ACTIVITIES, "activities")
        rounds = range(1, repeat + 1) if repeat and self._steps else ()
        self._prefixes = [f"{id}/{round}/" for round in rounds] or [f"{id}/"]
        self.calendars = {prefix + step.id: step.calendar for prefix in self._prefixes for step in self._steps}
        if max(map(len, self.calendars), default=0) > limits.ID_LENGTH:
            fields.fault("limit", f"its steps' ids would be over {limits.ID_LENGTH} characters long. Shorten its own.")

    def refuse_clashes(self, ids: Mapping[str, object]) -> None:
        if clashes := [id for id in self.calendars if id in ids]:
            self._fields.fault("duplicate_id", f"the plan already has {listed(clashes)}. Give the order another id.")

    def activities(self, reader: ActivityReader, scale: TimeScale) -> Iterator[Activity]:
        """The first steps of each round come after the last steps of the one before."""
        steps, before = self._filled_in(scale), reader.read_links(self._fields)
        links = [link for step in steps for link in step.after if link.is_direct and link.lag >= 0]
        followed = {link.predecessor for link in links if link.type[0] == "F"}
        for prefix in self._prefixes:
            for step in steps:
                is_first = not any(link.is_direct and link.type[1] == "S" and link.lag >= 0 for link in step.after)
                own = (replace(x, predecessor=prefix + x.predecessor) if x.is_direct else x for x in step.after)
                uses = (replace(use, same_as=prefix + use.same_as) if use.same_as else use for use in step.uses)
                yield replace(step, id=prefix + step.id, after=(*own, *(before if is_first else ())), uses=tuple(uses))
            before = tuple(Link(prefix + step.id) for step in steps if step.id not in followed)

    def _filled_in(self, scale: TimeScale) -> list[Activity]:
        fields, order = self._fields, self._plan.orders[self._id]
        given: dict[str, Any] = {name: fields.get(name, read_id, None) for name in ("location", "family")}
        quantity, release = fields.get("quantity", read_quantity, None), fields.get("not_before", scale.read_time, None)
        steps = []
        for step in self._steps:
            step = replace(
                step,
                **{name: getattr(step, name) or value for name, value in given.items()},
                not_before=max((time for time in (step.not_before, release) if time is not None), default=None),
                priority=order.priority if step.due is not None and step.priority == 1 else step.priority,
                order=self._id,
                kind=step.kind or step.id,
            )
            if step.rate and step.quantity is None:
                if not fields.has("quantity"):
                    fields.fault("missing_field", f'its step {shown(step.id)} has a rate, so it needs a "quantity".')
                step = timed_by_rate(fields, replace(step, quantity=quantity), scale)
            steps.append(step)
        return steps
