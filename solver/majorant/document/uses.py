"""Reading and writing what an activity uses."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from math import prod

from majorant import limits
from majorant.document.fields import USE
from majorant.document.values import Fields, read_count, read_id, read_one_or_more
from majorant.errors import shown
from majorant.model.plan import Micros, Option, Plan, Resource, Use
from majorant.model.teams import counted
from majorant.model.times import TimeScale


class UseReader:
    """Implied resources are added to `resources`."""

    def __init__(
        self, plan: Plan, scale: TimeScale, activities: Collection[str], resources: dict[str, Resource]
    ) -> None:
        self._plan, self._scale, self._activities, self._resources = plan, scale, activities, resources
        self._plain_uses: dict[str, Use] = {}
        self._skilled: dict[str, tuple[Option, ...]] = {}

    def read(
        self, fields: Fields, day: Micros, contours: Iterable[str], machines: Sequence[str] = ()
    ) -> tuple[Use, ...]:
        """`machines` have a rate each. If no use offers them, the activity takes one of them."""
        uses = [use for value in fields.get("uses", read_one_or_more, ()) for use in self._read_use(fields, value, day)]
        if machines and not any(option.resource in machines for use in uses for option in use.options):
            known = filter(None, (self._read_resource(fields, "rate", id) for id in machines))
            uses += [Use(options)] if (options := tuple(map(Option, known))) else []
        held = self.with_contours(uses, contours)
        if len(held) > 1 or (held and len(held[0].options) > 1):
            choices = prod(len(use.options) for use in held if not use.is_team)
            if choices > limits.CHOICES:
                cause = f"its uses allow {shown(choices)} combinations, and the limit is {limits.CHOICES}"
                fields.fault("limit", f'{cause}. For several of one list, write it once with a "count".')
        return held

    def with_contours(self, uses: Iterable[Use], contours: Iterable[str]) -> tuple[Use, ...]:
        """Contours come last, by id, so that a plan is the same value however they were declared."""
        held = [*uses, *map(self._plain_use, contours)]
        if len(held) < 2:
            return tuple(held)
        # Two equal choices stand for two machines of a fleet; a resource named twice is just a repetition.
        distinct = {position if len(use.options) > 1 or use.is_team else use: use for position, use in enumerate(held)}
        return tuple(sorted(distinct.values(), key=lambda use: contour_of(use, self._resources) or ""))

    def _read_use(self, activity: Fields, value: object, day: Micros) -> list[Use]:
        if not isinstance(value, dict):
            resource = self._read_resource(activity, "uses", value)
            return [self._plain_use(resource)] if resource else []
        fields = activity.within("a use", value, USE.names)
        if sum(map(fields.has, ("resource", "one_of", "skill"))) != 1:
            fields.fault("value", 'name either a "resource", "one_of" several, or a "skill".')
            return []
        skill, count = fields.get("skill", read_id, None), fields.get("count", read_count, 1)
        options = self._having(fields, skill) if fields.has("skill") else self._read_options(fields, day)
        same_as = fields.reference("same_as", "activity", self._activities)
        if options and (fault := _fault_in_count(count, len(options), skill, same_as)):
            fields.fault(*fault)
            return []
        use = Use(options, fields.get("amount", read_count, 1), count > 1 or skill is not None, skill, same_as)
        return [use] * count if options else []

    def _read_options(self, fields: Fields, day: Micros) -> tuple[Option, ...]:
        name = "resource" if fields.has("resource") else "one_of"
        offered = fields.values[name]
        if name == "one_of" and isinstance(offered, dict):
            read = partial(self._scale.read_duration, day=day)
            timed = [
                (id, None if time is None else fields.read(str(id), time, read, 0)) for id, time in offered.items()
            ]
        else:
            timed = [(id, None) for id in (read_one_or_more(offered) if name == "one_of" else [offered])]
        if not timed:
            fields.fault("value", '"one_of" is empty. List the resources to choose from.')
        options = {id: Option(id, time) for raw, time in timed if (id := self._read_resource(fields, name, raw))}
        return tuple(options.values())

    def _having(self, fields: Fields, skill: str | None) -> tuple[Option, ...]:
        if skill is None:
            return ()
        if skill not in self._skilled:
            self._skilled[skill] = tuple(Option(id) for id, each in self._resources.items() if skill in each.skills)
        if not self._skilled[skill]:
            known = (each for resource in self._resources.values() for each in resource.skills)
            hint = fields.faults.suggest(skill, known) or ' Add it to the "skills" of a resource.'
            fields.fault("unknown_skill", f"no resource has the skill {shown(skill)}.{hint}")
        return self._skilled[skill]

    def _read_resource(self, fields: Fields, name: str, value: object) -> str | None:
        id = fields.read(name, value, read_id, None)
        if id is None or id in self._resources:
            return id
        if self._plan.lists_resources:
            fields.knows(id, "resource", self._resources)
            return None
        self._resources[id] = Resource(id)
        return id

    def _plain_use(self, resource: str) -> Use:
        use = self._plain_uses.get(resource)
        if use is None:
            use = self._plain_uses[resource] = Use((Option(resource),))
        return use


def _fault_in_count(count: int, offered: int, skill: str | None, same_as: str | None) -> tuple[str, str] | None:
    if count > limits.TEAM:
        return "limit", f'"count" is {count:,}, and the limit is {limits.TEAM}. Use a pool, with an "amount".'
    if count > offered:
        there = f"only {offered} with the skill {shown(skill)}" if skill else f"only {offered} to choose from"
        return "over_capacity", f'"count" is {count}, but there are {there}. For several of one pool, write "amount".'
    if count > 1 and same_as:
        return "value", '"same_as" is for one resource, so it takes no "count". Remove one.'
    return None


def contour_of(use: Use, resources: Mapping[str, Resource]) -> str | None:
    """The contour that this use is plain membership of."""
    first = use.options[0]
    plain = len(use.options) == 1 and use.amount == 1 and first.duration is None and not (use.is_team or use.same_as)
    return first.resource if plain and resources[first.resource].is_contour else None


def write_uses(uses: Iterable[Use], scale: TimeScale, day: Micros, with_times: bool) -> list[object]:
    return [_write_use(use, count, scale, day, with_times) for use, count in counted(uses)]


def _write_use(use: Use, count: int, scale: TimeScale, day: Micros, with_times: bool) -> object:
    write = partial(USE.write, use, scale, resource=None, one_of=None, count=count if count > 1 else None)
    names = [option.resource for option in use.options]
    if use.skill:
        return write()
    if with_times and any(option.duration is not None for option in use.options):
        times = (None if o.duration is None else scale.write_exactly(o.duration, day) for o in use.options)
        return write(one_of=dict(zip(names, times, strict=True)))
    if len(names) > 1 or use.same_as:
        return write(one_of=names)
    return names[0] if use.amount == 1 else write(resource=names[0])
