"""The one table of the fields of plans and updates. The reader, the writer and the JSON Schema all come from it."""

from typing import NamedTuple

from majorant import limits
from majorant.document.kinds import (
    AMOUNT,
    CAPACITY,
    CLOCK_TIME,
    COUNT,
    DURATION,
    FLAG,
    ID,
    IDS,
    LAG,
    LINK_TYPE,
    META,
    PERCENT,
    PRIORITY,
    QUANTITY,
    TEXT,
    TIME,
    Kind,
    list_of,
    map_of,
    one_or_more,
    ref,
    word,
)
from majorant.document.records import Field, Record
from majorant.document.values import read_object
from majorant.model.plan import (
    Activity,
    Calendar,
    Commitment,
    Link,
    Location,
    Loss,
    Material,
    Order,
    Plan,
    Remark,
    Replanning,
    Resource,
    Use,
    Work,
)

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

_ID = Field("id", ID, required=True, by_hand=True)
_NAME = Field("name", TEXT)
_META = Field("meta", META)
_CALENDAR = Field("calendar", ID, by_hand=True)

_PRIORITY = Field("priority", PRIORITY, "What its lateness weighs.")
_FLOWS = Kind(map_of(AMOUNT.schema))
_RATE = {**QUANTITY.schema, "minimum": 1e-6}

SOURCE = Record(Field("format", TEXT, required=True), Field("data", TEXT, "In Base64.", required=True))
BASELINE = Record(Field("start", TIME, required=True), Field("finish", TIME, required=True))
SHIFT = Record(_ID, *(Field(name, Kind(CLOCK_TIME), required=True) for name in ("from", "to")))

_AT = Field("at", TIME, required=True)
LOSS = Record(_AT, Field("time", DURATION, required=True), Field("reason", TEXT, required=True), model=Loss)
WORK = Record(
    Field("id", ID, required=True),
    *BASELINE.fields.values(),
    Field("uses", IDS, by_hand=True),
    Field("kind", ID),
    Field("quantity", QUANTITY),
    _NAME,
    Field("location", ID),
    Field("calendar", ID),
    Field("duration", DURATION, "The planner's."),
    Field("baseline", Kind(BASELINE.schema())),
    Field("consumes", _FLOWS),
    Field("produces", _FLOWS),
    Field("losses", Kind(list_of(LOSS.schema()))),
    model=Work,
)
COMMITMENT = Record(_AT, _NAME, Field("work", Kind(list_of(WORK.schema()))), model=Commitment)
REMARK = Record(
    _AT,
    Field("type", TEXT, required=True),
    Field("activity", ID),
    Field("reason", TEXT),
    Field("note", TEXT),
    Field("done", QUANTITY),
    model=Remark,
)
HISTORY = Record(
    Field("commitments", Kind(list_of(COMMITMENT.schema()))),
    Field("archive", Kind(list_of(WORK.schema()))),
    Field("remarks", Kind(list_of(REMARK.schema()))),
)

PLAN = Record(
    Field("$schema", Kind(TEXT.schema), "Tells an editor where this schema is. Majorant ignores it."),
    _NAME,
    Field("unit", word("hours", "minutes", "days"), "What a plain number of time means."),
    Field("start", Kind(TEXT.schema), "In ISO 8601. With it, times are dates; without it, numbers from 0."),
    Field("timezone", Kind(TEXT.schema), "The zone of times that carry no offset, such as Asia/Almaty."),
    Field("clock", word("events", "wall"), "Whether now is the latest time reported, or the real time."),
    _CALENDAR._replace(about="The calendar of activities that name none."),
    Field("calendars", Kind(list_of(ref("Calendar"), maxItems=limits.CALENDARS))),
    Field(
        "resources",
        Kind(list_of(ref("Resource"), maxItems=limits.RESOURCES)),
        "Without this list, any name in `uses` is a resource of capacity 1.",
    ),
    Field("activities", Kind(list_of(ref("Activity"), maxItems=limits.ACTIVITIES))),
    Field("contours", Kind(list_of(ref("Contour"), maxItems=limits.RESOURCES))),
    Field("locations", Kind(list_of(ref("Location"), maxItems=limits.RESOURCES))),
    Field("materials", Kind(list_of(ref("Material"), maxItems=limits.RESOURCES))),
    Field("templates", Kind(list_of(ref("Template"), maxItems=limits.ACTIVITIES))),
    Field("orders", Kind(list_of(ref("Order"), maxItems=limits.ACTIVITIES))),
    Field("finish_by", TIME, "Total float counts against it, in place of the schedule's finish.", by_hand=True),
    Field("shifts", Kind(list_of(SHIFT.schema(), maxItems=limits.SHIFTS)), "Without them, a shift is a day."),
    Field("replanning", Kind(ref("Replanning"))),
    Field("updates", Kind(list_of(ref("Update"))), "Reports that are already known."),
    Field("history", Kind(HISTORY.schema()), "In an exported plan: its commitments, archived work and notes."),
    Field("warnings", Kind(list_of(ref("Problem"))), "What an import could not carry over."),
    Field("source", Kind(SOURCE.schema()), "The planner's own file, where it can be written back."),
    _META,
    model=Plan,
    anyOf=[{"required": ["activities"]}, {"required": ["orders"]}],
    about="What is to be done, and what the site has reported so far.",
)

ACTIVITY = Record(
    _ID,
    _NAME,
    Field(
        "duration",
        DURATION,
        "Working time. It may be left out where there is a `rate`, or a `one_of` gives each choice its own.",
        by_hand=True,
    ),
    Field("quantity", QUANTITY, "How much there is to do, such as tonnes or metres."),
    Field("rate", Kind({"anyOf": [_RATE, map_of(_RATE, minProperties=1)]}), "For each `unit` of time, or by machine."),
    Field("setup", DURATION, "A fixed time on top of what the rate gives.", by_hand=True),
    Field("after", Kind(one_or_more(ref("Link"))), "Its predecessors."),
    Field("uses", Kind(one_or_more(ref("Use"))), "What it holds while it runs."),
    Field("not_before", TIME, "Its earliest start."),
    Field("finish_not_before", TIME, "Its earliest finish."),
    Field("due", TIME, "Its wanted finish."),
    _PRIORITY,
    Field("tail", DURATION, "Elapsed time that must pass between its finish and the plan's."),
    _CALENDAR,
    Field("resource_calendars", FLAG, "False: its resources' calendars do not stop it."),
    Field("interruptible", FLAG, "False: it must fit in one open stretch."),
    Field("milestone", word("start", "finish"), "Of zero duration: `start` waits for its calendar to open."),
    Field("as_late_as_possible", FLAG, "True: it starts as late as it can without delaying other work."),
    Field("location", ID, "Where it happens."),
    Field("family", ID, "What a resource must be set up for, to do it."),
    Field("consumes", _FLOWS, "By material, what it takes at its start."),
    Field("produces", _FLOWS, "By material, what it adds at its finish."),
    Field("order", ID, "The order that it is part of.", by_hand=True),
    Field("kind", ID, "What it is an instance of, such as `drill`."),
    Field("baseline", Kind(BASELINE.schema()), "The dates that were once agreed."),
    Field("group", TEXT, "Its place in the work breakdown, with ` / ` between levels."),
    _META,
    model=Activity,
    anyOf=[{"required": ["duration"]}, {"required": ["uses"]}, {"required": ["rate"]}],
)

_LAG = Field("lag", LAG, by_hand=True)
_ELAPSED = Field("elapsed", FLAG, "True: the lag runs through closed time.")
_MAX_LAG = Field("max_lag", LAG, "The longest wait, counted as the lag is.", by_hand=True)
LINK = Record(
    Field("activity", ID, by_hand=True),
    Field("contour", ID, "Stands for every activity of that contour.", by_hand=True),
    Field("type", LINK_TYPE),
    _LAG,
    _MAX_LAG,
    _CALENDAR._replace(about="The lag's calendar, in place of the predecessor's."),
    _ELAPSED,
    model=Link,
    oneOf=[{"required": ["activity"]}, {"required": ["contour"]}],
)

_TIMED_CHOICES = map_of({"anyOf": [DURATION.schema, {"type": "null"}]}, minProperties=1)
USE = Record(
    Field("resource", ID, by_hand=True),
    Field(
        "one_of",
        Kind({"anyOf": [list_of(ID.schema, minItems=1), _TIMED_CHOICES]}),
        "Resources to choose from: a list, or each with the duration that it gives.",
    ),
    Field("skill", ID, "Any resource that has it."),
    Field("count", Kind({**COUNT.schema, "maximum": limits.TEAM}), "How many different ones it takes."),
    Field("same_as", ID, "It takes the one that this activity takes."),
    Field("amount", COUNT),
    model=Use,
    oneOf=[{"required": ["resource"]}, {"required": ["one_of"]}, {"required": ["skill"]}],
)

CAPACITY_PERIOD = Record(
    Field("from", TIME), Field("to", TIME), Field("calendar", ID), Field("capacity", CAPACITY, required=True)
)

RESOURCE = Record(
    _ID,
    _NAME,
    Field("capacity", CAPACITY, by_hand=True),
    Field(
        "capacities", Kind(list_of(CAPACITY_PERIOD.schema())), "What it has at other times. The last that applies wins."
    ),
    _CALENDAR,
    Field("skills", IDS, by_hand=True),
    Field(
        "travel",
        Kind(map_of(map_of(DURATION.schema))),
        "Elapsed time, by the location that it leaves and then the one that it goes to.",
    ),
    Field(
        "changeover",
        Kind(map_of(map_of(DURATION.schema))),
        "Working time, by the family that it has done and then the one that it is to do. `*` is any other.",
    ),
    model=Resource,
)

LOCATION = Record(
    _ID, _NAME, Field("capacity", COUNT), _CALENDAR, model=Location, about="It takes only so many activities at once."
)

DELIVERY = Record(Field("at", TIME, required=True), Field("amount", AMOUNT, required=True))
MATERIAL = Record(
    _ID,
    _NAME,
    Field("stock", AMOUNT, "At the plan's start."),
    Field("deliveries", Kind(list_of(DELIVERY.schema()))),
    Field("limit", AMOUNT, "The most that can be in stock."),
    model=Material,
)

TEMPLATE = Record(
    _ID,
    _NAME,
    Field("activities", Kind(list_of(ref("Activity"), minItems=1)), required=True),
    about="A cycle or a routing, written once.",
)

ORDER = Record(
    _ID,
    _NAME,
    Field("template", ID, "Without one, its activities are those that name it.", by_hand=True),
    Field("repeat", COUNT, "So many rounds, each after the last.", by_hand=True),
    Field("quantity", QUANTITY, "For each step that has a rate and no quantity.", by_hand=True),
    Field("location", ID, "For each step that has none.", by_hand=True),
    Field("family", ID, "For each step that has none.", by_hand=True),
    Field("after", Kind(one_or_more(ref("Link"))), "What its first steps wait for."),
    Field("not_before", TIME, by_hand=True),
    Field("due", TIME, "The wanted finish of the whole."),
    _PRIORITY,
    _META,
    model=Order,
)

CONTOUR = Record(
    _ID,
    Field("activities", Kind(list_of(ID.schema)), required=True),
    about="Activities that may run in any order, but never two at once.",
)

WEEK = Record(*(Field(day, Kind(ref("Shifts"))) for day in WEEKDAYS))
EXCEPTION = Record(
    Field("date", Kind({"type": "string", "format": "date"}), required=True), Field("hours", Kind(ref("Shifts")))
)
CALENDAR = Record(
    _ID,
    Field("week", Kind(WEEK.schema()), "A day that is left out is closed. With no week, the calendar is always open."),
    Field(
        "exceptions",
        Kind(list_of(EXCEPTION.schema())),
        "Dates with shifts of their own. One without `hours` is closed.",
    ),
    Field("closed", Kind(list_of(list_of(TIME.schema, minItems=2, maxItems=2))), "Closures, each as [from, to]."),
    Field(
        "hours_per_day",
        Kind({"type": "number", "minimum": 0.01, "maximum": 24}),
        "What `1d` of work means. By default, the most common working day.",
    ),
    model=Calendar,
)

REPLANNING = Record(
    Field(
        "min_gain_percent",
        PERCENT,
        "What a new order must gain, of the time that remains, to replace the published one.",
    ),
    Field("freeze", DURATION, "Work that starts within this long keeps its order and resources."),
    Field("assumed_downtime", DURATION, "How long a `down` without `until` is taken to last."),
    Field(
        "out_of_sequence",
        word("override", "retain"),
        "Whether work that began early is free of its unfinished predecessors, or what is left of it waits for them.",
    ),
    Field(
        "missing_reports",
        word("ask", "presume"),
        "Whether a report that is missing is warned of, or taken as made where other reports imply it.",
    ),
    model=Replanning,
)

WARNING = Record(
    Field("code", TEXT, required=True),
    Field("message", TEXT, required=True),
    Field("activities", Kind(list_of(TEXT.schema))),
    about="An error or a warning.",
)


class UpdateType(NamedTuple):
    is_report: bool  # from the site; the others are the planner's edits
    record: Record


_OF_ANY_UPDATE = (
    Field("at", TIME),
    Field("reason", TEXT, "A short code, such as `hydraulics`."),
    Field("note", TEXT, "Free text."),
    _META,
)


def _report(about: str, *fields: Field) -> UpdateType:
    return UpdateType(True, Record(*fields, *_OF_ANY_UPDATE, about=about))


def _edit(about: str, *fields: Field) -> UpdateType:
    return _report(about, *fields)._replace(is_report=False)


def _needs(name: str, kind: Kind = ID) -> Field:
    return Field(name, kind, required=True)


_ACTIVITY, _ENDS = _needs("activity"), (_needs("from"), _needs("to"))
_USES, _UNTIL, _LINK = Field("uses", IDS), Field("until", TIME), Field("link", LINK_TYPE)
_AHEAD = Field("ahead", FLAG, "In a plan read from a file: it lies after the data date, and does not move now.")
_AMOUNT = Field("amount", COUNT, "Only so much of a pool.")
_DONE = Field("done", QUANTITY, "How much of its quantity is done so far, in place of `remaining`.")
_MACHINE_OR_PLACE = Field("resource", ID), Field("location", ID)
THINGS = {
    "activity": ACTIVITY,
    "resource": RESOURCE,
    "calendar": CALENDAR,
    "location": LOCATION,
    "material": MATERIAL,
    "order": ORDER,
}  # that an update can add, change and remove
_ONE_THING = [Field(kind, ID) for kind in THINGS]
UPDATES = {
    "duration": _report(
        "A new estimate of the whole duration.",
        _ACTIVITY,
        _needs("duration", DURATION),
        Field("planned", DURATION, "In a stored plan: the planner's estimate, which a retraction brings back."),
        Field("planned_on", Kind(map_of(DURATION.schema), read_object), "Likewise, each machine's own time."),
    ),
    "started": _report("It began.", _ACTIVITY, _USES, Field("presumed", FLAG), _AHEAD),
    "progress": _report(
        "The work that is left.", _ACTIVITY, Field("remaining", DURATION), _DONE, _USES, Field("resumes", TIME), _AHEAD
    ),
    "paused": _report(
        "It was set aside, and frees its resources.",
        _ACTIVITY,
        Field("remaining", DURATION),
        _DONE,
        Field("resumes", TIME),
        _AHEAD,
    ),
    "finished": _report("It ended.", _ACTIVITY, _USES, _AHEAD),
    "retracted": _report(
        "Withdraws the reports on an activity, a resource or a location, or with none of them on the clock.",
        Field("activity", ID),
        *_MACHINE_OR_PLACE,
    ),
    "down": _report(
        "A resource broke down or will be away, or a location is closed.",
        *_MACHINE_OR_PLACE,
        _UNTIL,
        Field("from", TIME, "When downtime that is announced ahead begins."),
        _AMOUNT,
    ),
    "up": _report("A resource is back, or a location is open.", *_MACHINE_OR_PLACE, _UNTIL, _AMOUNT),
    "pinned": _edit("The planner fixes a start.", _ACTIVITY, _needs("start", TIME)),
    "next": _edit("A dispatcher's choice: it is its resource's next job.", _ACTIVITY, Field("resource", ID)),
    "unpinned": _edit("The planner frees a start, or a choice of the next job.", _ACTIVITY, Field("start", TIME)),
    "added": _edit(
        "One new thing. An activity goes ahead of those in `before`.",
        *(Field(kind, Kind(ref(kind.title()), read_object)) for kind in THINGS),
        Field("before", IDS),
    ),
    "changed": _edit(
        "Sets fields of one thing. Null clears a field.",
        *_ONE_THING,
        _needs("set", Kind({"type": "object"}, read_object)),
    ),
    "removed": _edit("Takes one thing out. An activity's predecessors stay ahead of its successors.", *_ONE_THING),
    "linked": _edit("A new link.", *_ENDS, _LINK, _LAG, _MAX_LAG, _CALENDAR, _ELAPSED),
    "unlinked": _edit("Takes a link out.", *_ENDS, _LINK, _LAG),
    "committed": _edit("The schedule as it stands becomes the baseline.", _NAME),
    "archived": _edit(
        "Work that finished before then leaves the plan, and still counts in reviews.", _needs("before", TIME)
    ),
    "clock": _report("Only moves now."),
}
