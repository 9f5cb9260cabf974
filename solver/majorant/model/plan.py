"""A plan as frozen values: what is to be done, and what the site has reported so far.

Every time is a whole number of microseconds of real time since the plan's start (or since 0 in a plan
without dates), and every duration or lag a whole number of microseconds, so sums are exact.
"""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any, Literal

from msgspec import Struct, field

from majorant import limits
from majorant.errors import Problem

Micros = int
SECOND: Micros = 1_000_000
MINUTE: Micros = 60 * SECOND
HOUR: Micros = 60 * MINUTE
DAY: Micros = 24 * HOUR

UNLIMITED = limits.CAPACITY + 1  # a resource of this capacity never runs short

Amount = int  # of a material, in millionths
ONE: Amount = 1_000_000

Unit = Literal["minutes", "hours", "days"]
LinkType = Literal["FS", "SS", "FF", "SF"]
StepType = Literal["started", "progress", "paused", "finished"]
Span = tuple[Micros, Micros]


class Value(Struct, frozen=True, omit_defaults=True):
    """The service stores these by their fields' names: a new field needs a default, and a new name a migration."""


class Link(Value, frozen=True):
    """A link from an activity, from every activity of a contour, or from one of the plan's junctions."""

    predecessor: str
    type: LinkType = "FS"
    lag: Micros = 0
    calendar: str | None = None  # the lag's; None is the predecessor's own, else the plan's
    elapsed: bool = False
    whole_contour: bool = False
    junction: bool = False
    max_lag: Micros | None = None

    @property
    def is_direct(self) -> bool:
        """Whether `predecessor` is an activity."""
        return not (self.whole_contour or self.junction)


class Option(Value, frozen=True):
    resource: str
    duration: Micros | None = None  # replaces the activity's; of several, the longest counts


class Use(Value, frozen=True, cache_hash=True):
    """`amount` of one of the options. A plain resource is a use with a single option.

    A use with a `count` stands so many times in its activity.
    """

    options: tuple[Option, ...]
    amount: int = 1
    is_team: bool = False  # it has a count or a skill, so its combinations are not all listed: see `teams.py`
    skill: str | None = None  # the options are the resources that have it
    same_as: str | None = None  # an activity


class Rate(Value, frozen=True):
    quantity: float
    per: Micros
    machine: str | None = None


class Activity(Value, frozen=True):
    id: str
    duration: Micros
    name: str | None = None
    after: tuple[Link, ...] = ()
    uses: tuple[Use, ...] = ()  # contours included
    not_before: Micros | None = None
    finish_not_before: Micros | None = None
    due: Micros | None = None
    tail: Micros = 0  # elapsed time that must pass between its finish and the plan's
    calendar: str | None = None  # None is the plan's
    resource_calendars: bool = True  # False: only its own calendar, and breakdowns, stop it
    interruptible: bool = True
    milestone: Literal["start", "finish"] = "finish"  # of zero duration: "start" waits for an opening
    as_late_as_possible: bool = False  # uses up its free float
    location: str | None = None
    group: str | None = None  # a path in the work breakdown, with " / " between levels
    meta: Mapping[str, Any] | None = None
    priority: float = 1.0
    family: str | None = None
    consumes: tuple[tuple[str, Amount], ...] = ()
    produces: tuple[tuple[str, Amount], ...] = ()
    quantity: float | None = None
    rate: tuple[Rate, ...] = ()  # with `quantity` and `setup`, it gave the planner's durations
    setup: Micros = 0
    order: str | None = None
    kind: str | None = None
    baseline: Span | None = None


class Capacity(Value, frozen=True):
    """What a resource has between two times, while a calendar is open. None sets no condition."""

    capacity: int
    since: Micros | None = None
    until: Micros | None = None
    calendar: str | None = None


class Resource(Value, frozen=True):
    id: str
    name: str | None = None
    capacity: int = 1  # the most that it ever has
    calendar: str | None = None  # None adds no closed time of its own
    travel: Mapping[str, Mapping[str, Micros]] | None = None  # elapsed; as written, so a direction may be missing
    is_contour: bool = False  # declared under `contours`, or found as two-way arcs
    capacities: tuple[Capacity, ...] = ()  # the last that applies wins, and the first is the `capacity` as written
    changeover: Mapping[str, Mapping[str, Micros]] | None = None  # working time; as written, with "*" for any other
    skills: tuple[str, ...] = ()


class Location(Value, frozen=True):
    id: str
    name: str | None = None
    capacity: int = 1
    calendar: str | None = None


class Material(Value, frozen=True):
    id: str
    name: str | None = None
    stock: Amount = 0  # at the plan's start
    deliveries: tuple[tuple[Micros, Amount], ...] = ()
    limit: Amount | None = None
    archived: Amount = 0  # the part of `stock` that archived work has added. Documents leave it out


class Template(Value, frozen=True):
    id: str
    name: str | None = None
    activities: tuple[Activity, ...] = ()  # linked only to each other


class Order(Value, frozen=True):
    """Its activities name it. All else that an order says has gone into them."""

    id: str
    name: str | None = None
    due: Micros | None = None
    priority: float = 1.0
    meta: Mapping[str, Any] | None = None


class Source(Value, frozen=True):
    """The file that a plan came from, for writing it back."""

    format: str
    data: bytes


class Calendar(Value, frozen=True, cache_hash=True):
    """Shifts are clock times since local midnight; an end past 24 h falls on the next day."""

    id: str
    week: tuple[tuple[Span, ...], ...] | None = None  # Monday first; None is always open
    exceptions: tuple[tuple[date, tuple[Span, ...]], ...] = ()  # replace the shifts that begin on that date
    closed: tuple[Span, ...] = ()
    day: Micros = DAY  # what "1d" of work means


class Shift(Value, frozen=True):
    """In clock times, as a calendar's are."""

    id: str
    start: Micros
    end: Micros


class Progress(Value, frozen=True):
    at: Micros
    remaining: Micros
    resumes: Micros | None = None  # the remaining work waits until then


class Step(Value, frozen=True):
    """One report that says when an activity was worked on, or where."""

    at: Micros
    type: StepType
    uses: tuple[str, ...] = ()  # as named
    scheduled: tuple[str, ...] = ()  # the schedule's choice, for where none is named
    remaining: Micros | None = None
    resumes: Micros | None = None


class Report(Value, frozen=True):
    """The standing reports on one activity."""

    started: Micros | None = None
    presumed_start: Micros | None = None  # from a `progress` or `paused` that came without a start
    uses: tuple[str, ...] = ()  # the choice of resources that it runs on, or last ran on
    progress: Progress | None = None  # the latest by `at`, unless a `duration` is later still
    finished: Micros | None = None  # void when the latest progress is later and leaves work
    estimated: Micros | None = None  # the `at` of the standing `duration` update
    overtaken: Progress | None = None  # the latest progress, when a `duration` is later
    planned: Micros | None = None  # the planner's duration, beneath a `duration` update
    planned_on: tuple[Option, ...] = ()  # and the machines' own
    steps: tuple[Step, ...] = ()  # in order of arrival; see `parts.py`
    is_split: bool = False  # whether they give it several parts
    undated: tuple[tuple[str, Micros], ...] = ()  # the type and the time of those that came without `at`
    ahead: tuple[Micros, ...] = ()  # the times of those that lay after a file's data date, and say nothing of now


class Switch(Value, frozen=True):
    """A resource went down, or came up."""

    at: Micros
    up: bool
    until: Micros | None = None
    amount: int | None = None  # None is all of it
    is_announced: bool = False  # `at` is then its `from`, and says nothing of now
    is_undated: bool = False
    reason: str | None = None
    note: str | None = None


class Remark(Value, frozen=True, gc=False):
    """What an update said beside its effect on the plan."""

    at: Micros
    type: str
    activity: str | None = None
    reason: str | None = None
    note: str | None = None
    done: float | None = None


class Loss(Value, frozen=True, gc=False):
    at: Micros  # when it ended
    time: Micros  # working time
    reason: str


class Work(Value, frozen=True, gc=False):
    """An activity as it was committed, or as it was done. Only the archive has the fields after `quantity`."""

    id: str
    start: Micros
    finish: Micros
    uses: tuple[str, ...] = ()
    kind: str | None = None
    quantity: float | None = None
    name: str | None = None
    location: str | None = None
    calendar: str | None = None
    duration: Micros | None = None  # the planner's
    baseline: Span | None = None
    consumes: tuple[tuple[str, Amount], ...] = ()
    produces: tuple[tuple[str, Amount], ...] = ()
    losses: tuple[Loss, ...] = ()


class Commitment(Value, frozen=True):
    at: Micros
    name: str | None = None
    work: tuple[Work, ...] = ()  # all that was unfinished; once there is a newer one, what was to begin before that


class History(Value, frozen=True):
    """What reviews need. No schedule depends on it."""

    commitments: tuple[Commitment, ...] = ()  # oldest first
    archive: tuple[Work, ...] = ()
    remarks: tuple[Remark, ...] = ()


class Facts(Value, frozen=True):
    """What updates have established, beside the changes that they made to the activities."""

    now: Micros = 0
    clock: Micros = 0  # the latest `at` that no report below carries
    reports: Mapping[str, Report] = field(default_factory=dict)
    pins: Mapping[str, Micros] = field(default_factory=dict)
    switches: Mapping[str, tuple[Switch, ...]] = field(default_factory=dict)  # by resource, in order of `at`
    next_up: Mapping[str, str | None] = field(default_factory=dict)  # the dispatcher's choices, and their resources
    added: tuple[str, ...] = ()  # the activities that came by update, and not with the upload
    closures: Mapping[str, tuple[Switch, ...]] = field(default_factory=dict)  # as `switches`, by location
    history: History = History()


class Replanning(Value, frozen=True):
    min_gain_percent: float = 0.5  # of the time that remains, before a new order replaces the published one
    freeze: Micros = 0  # work that starts within this long keeps its order and resources
    assumed_downtime: Micros = 8 * HOUR  # of a `down` without `until`
    out_of_sequence: Literal["override", "retain"] = "override"
    missing_reports: Literal["ask", "presume"] = "ask"


class Plan(Value, frozen=True):
    """The plan in force: an upload, with the edits made to it since, and the facts beside it."""

    activities: Mapping[str, Activity]  # by id, in the file's order
    resources: Mapping[str, Resource] = field(default_factory=dict)  # all of them: listed, implied and contours
    calendars: Mapping[str, Calendar] = field(default_factory=dict)
    junctions: Mapping[str, tuple[Link, ...]] = field(default_factory=dict)  # see `junctions.py`
    calendar: str | None = None
    name: str | None = None
    unit: Unit = "hours"
    start: datetime | None = None  # in UTC
    timezone: str = "UTC"
    clock: Literal["events", "wall"] = "events"
    lists_resources: bool = False  # True: a name missing from `resources` is an error
    replanning: Replanning = Replanning()
    facts: Facts = field(default_factory=Facts)
    warnings: tuple[Problem, ...] = ()  # from reading it
    meta: Mapping[str, Any] | None = None
    locations: Mapping[str, Location] = field(default_factory=dict)  # those that are listed
    materials: Mapping[str, Material] = field(default_factory=dict)
    templates: Mapping[str, Template] = field(default_factory=dict)
    orders: Mapping[str, Order] = field(default_factory=dict)
    finish_by: Micros | None = None
    source: Source | None = None
    shifts: tuple[Shift, ...] = ()
