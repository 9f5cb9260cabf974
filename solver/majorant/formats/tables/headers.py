"""What a column's heading means."""

import re
from collections.abc import Iterable, Mapping
from copy import copy
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from majorant.document.fields import THINGS
from majorant.document.fields import UPDATES as UPDATE_TYPES
from majorant.errors import shown
from majorant.formats.source import refusal
from majorant.formats.tables import rule_spellings, spellings
from majorant.formats.tables.units import LENGTHS, in_single_words, unit_named

IGNORED = "ignore"  # what `--column` calls a column that is not to be read
NAMED_BY_USER = -1
WITH_A_REMARK = 10_000
LONGEST_HEADING = 80
# As in "Predecessors (ids)" or "Duration / Длительность".
REMARK = re.compile(r"(.+?) ?[(/](?!.*(?:actual|baseline|remain|факт|базов)).*")
UNIT_LAST = re.compile(r"(.*?)(?: (?:in|в|en))? ?\b([^\W\d]+)")
PLAIN_LETTERS = str.maketrans("ёàáâäçèéêëíîïñóôöùúûü[]（）", "еaaaaceeeeiiinooouuuu()()")


class Heading(NamedTuple):
    field: str
    rank: int  # of two columns for one field, the lower is read
    unit: str | None = None


class Vocabulary:
    """Of several mappings from fields to their spellings, an earlier one wins. Only the user names `on_request`."""

    def __init__(
        self, required: tuple[str, ...], *spellings: Mapping[str, str], on_request: Iterable[str] = ()
    ) -> None:
        self.required = required
        self._on_request = {folded(field): field for field in on_request}
        self.named: dict[str, Heading] = {}  # by the user
        self._unread: set[str] = set()
        self._headings: dict[str, Heading] = {}
        for field, others in (item for mapping in spellings for item in mapping.items()):
            for spelling in [field, *filter(None, others.split("|"))]:
                self._headings.setdefault(folded(spelling), Heading(field, len(self._headings)))

    def with_columns(self, columns: Iterable[tuple[str, str]]) -> "Vocabulary":
        """With the fields and headings of `--column`. Such a field is read from no other column."""
        own = copy(self)
        own.named, own._unread = {}, set()
        for name, title in columns:
            if not self.knows(name):
                spelt = (heading.field for heading in self._headings.values())
                fields = ", ".join(dict.fromkeys([*spelt, *self._on_request.values()]))
                raise refusal(f"A table has no field {shown(name)}. The fields are: {fields}, {IGNORED}.", "option")
            field = (
                name if name == IGNORED else self._on_request.get(folded(name)) or self._headings[folded(name)].field
            )
            own._unread.add(field)
            if title:
                own.named[folded(title)] = Heading(field, NAMED_BY_USER, name_and_unit(title)[1])
        return own

    def knows(self, field: str) -> bool:
        return field == IGNORED or folded(field) in self._headings or folded(field) in self._on_request

    def is_settled(self, field: str) -> bool:
        """Whether the user has said which column holds it, or that none does."""
        return field in self._unread

    def heading(self, text: object) -> Heading | None:
        if not isinstance(text, str) or not text:
            return None
        if self.named and (named := self.named.get(folded(text))):
            return named
        found = self._spelt(text) if len(text) <= LONGEST_HEADING else None
        return None if found and found.field in self._unread else found

    def nearest(self, text: str) -> str | None:
        """The spelling that an unknown heading may be a slip for."""
        title = folded(text[:LONGEST_HEADING])
        alike = (spelling for spelling in self._headings if abs(len(spelling) - len(title)) < 4)
        close = [] if title in self._headings else get_close_matches(title, alike, n=1, cutoff=0.85)
        return close[0] if close else None

    def _spelt(self, text: str) -> Heading | None:
        if plain := self._headings.get(folded(text)):
            return plain
        name, unit = name_and_unit(text)
        if unit and (named := self._headings.get(name)):
            return named._replace(unit=unit)
        if (remark := REMARK.fullmatch(folded(text))) and (named := self._headings.get(remark[1])):
            return Heading(named.field, named.rank + WITH_A_REMARK, unit)
        return None


class _Measured(Vocabulary):
    """Its headings may name any measure after a comma, as in "Объём, м3"."""

    def _spelt(self, text: str) -> Heading | None:
        return super()._spelt(text) or super()._spelt(text.replace(",", " (", 1))


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """In lower case, without accents or punctuation."""
    if text.islower() and text.replace(" ", "").isalpha() and "  " not in text:
        return text.casefold().translate(PLAIN_LETTERS).strip()
    spaced = re.sub(
        r"(?<=[a-z])(?=[A-Z][a-z])|(?<=%)(?=\w)|[\s_.,:?\-\u200b\ufeff]+",
        " ",
        text.replace("(*)", "").replace("(s)", "s"),
    )
    plain = spaced.casefold().translate(PLAIN_LETTERS).strip()
    return plain if plain == "l*" else plain.strip("* ")


@lru_cache(maxsize=4096)
def name_and_unit(title: str) -> tuple[str, str | None]:
    """Of a heading such as "Duration (days)", "Длительность, ч" or "duration_hours"."""
    words = " ".join(folded(title[:LONGEST_HEADING]).replace("(", " ").replace(")", " ").split())
    if words.endswith("%"):
        return words.rstrip("% "), "%"
    found = UNIT_LAST.fullmatch(in_single_words(words))
    unit = unit_named(found[2]) if found else None
    return (found[1], unit) if found and unit in LENGTHS else (words, None)


PLAN = Vocabulary((), *spellings.PLAN_SPELLINGS, on_request=rule_spellings.RULE_COLUMNS)
RULES = _Measured((), rule_spellings.RULE_COLUMNS)
STEPS = Vocabulary(
    ("template",),
    rule_spellings.STEP_COLUMNS,
    spellings.ACTIVITY_SPELLINGS,
    {"duration": "time|время"},
    spellings.LINK_DETAIL_SPELLINGS,
    on_request=rule_spellings.RULE_COLUMNS,
)
ORDERS = _Measured((), rule_spellings.ORDER_COLUMNS)
SHEETS = {kind: _Measured((), columns) for kind, (_, columns) in rule_spellings.SHEETS.items()}
PLAN_SETTINGS = Vocabulary((), rule_spellings.SETTINGS)
RESOURCES = Vocabulary(("capacity",), spellings.RESOURCE_SPELLINGS)
ASSIGNMENTS = Vocabulary(("resource",), spellings.ASSIGNMENT_SPELLINGS)
LINKS = Vocabulary(("from", "to"), spellings.LINK_SPELLINGS)
UPDATES = Vocabulary(
    ("type", "started", "finished", "remaining", "duration", "done"),
    spellings.UPDATE_SPELLINGS,
    {
        "activity": "|".join([spellings.ACTIVITY_SPELLINGS["id"], *spellings.WORDS_FOR_WORK]),
        "from": "с",
        "amount": "количество",
        "reason": "cause|причина",
        "note": "notes|comment|comments|примечание|комментарий",
    },
    spellings.ACTIVITY_SPELLINGS,
    {field: spellings.PROGRESS_SPELLINGS[field] for field in ("started", "finished", "remaining")},
    {"capacity": spellings.RESOURCE_SPELLINGS["capacity"]},
    spellings.LINK_SPELLINGS,
    {"template": "routing|cycle|шаблон|маршрут|цикл", "repeat": rule_spellings.ORDER_COLUMNS["repeat"]},
    {"done": "quantity done|done so far|сделано|выполненный объем", "material": rule_spellings.MATERIAL},
    {"skills": rule_spellings.SKILLS, "stock": "запас", "limit": rule_spellings.LIMIT},
    rule_spellings.RULE_COLUMNS,
    *(
        dict.fromkeys(record.fields, "")
        for record in (*THINGS.values(), *(each.record for each in UPDATE_TYPES.values()))
    ),
)
# These headings say what an update does. The rest may also be there only to describe the work.
UPDATES_ALONE = Vocabulary((), spellings.UPDATE_SPELLINGS)
SETTINGS = Vocabulary(("plan",), {"plan": ""})
