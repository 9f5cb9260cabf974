"""What a column's heading means, in English or Russian, as people and their programs spell it."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from majorant.document.fields import ACTIVITY, CALENDAR, RESOURCE
from majorant.document.fields import UPDATES as UPDATE_TYPES
from majorant.formats.tables.units import unit_named


class Heading(NamedTuple):
    field: str
    rank: int  # of two columns for one field, the lower is read
    unit: str | None = None


class Vocabulary:
    """Each field's spellings are separated by `|`, the best first. Of several mappings, an earlier one wins."""

    def __init__(self, required: tuple[str, ...], *spellings: Mapping[str, str]) -> None:
        self.required = required
        self._headings: dict[str, Heading] = {}
        for field, others in (item for mapping in spellings for item in mapping.items()):
            for spelling in [field, *filter(None, others.split("|"))]:
                self._headings.setdefault(_folded(spelling), Heading(field, len(self._headings)))

    def heading(self, text: object) -> Heading | None:
        if not isinstance(text, str) or len(text) > 80:
            return None
        if plain := self._headings.get(_folded(text)):
            return plain
        # Such as "Duration (days)", "Длительность, ч" or "duration_hours".
        words = _folded(text).replace("(", " ").replace(")", " ").split()
        unit = unit_named(words[-1]) if len(words) > 1 else None
        named = self._headings.get(" ".join(words[:-1]).removesuffix(" in").removesuffix(" в"))
        return named._replace(unit=unit) if named and unit else None

    def nearest(self, text: str) -> str | None:
        """The spelling that an unknown heading may be a slip for."""
        close = get_close_matches(_folded(text[:80]), self._headings, n=1, cutoff=0.85)
        return close[0] if close and close[0] != _folded(text[:80]) else None


@lru_cache(maxsize=4096)
def _folded(text: str) -> str:
    spaced = re.sub(
        r"(?<=[a-z])(?=[A-Z][a-z])|[\s_.,:\-\u200b\ufeff]+", " ", text.replace("(*)", "").replace("(s)", "s")
    )
    folded = spaced.casefold().replace("ё", "е").replace("[", "(").replace("]", ")").strip()
    return folded if folded == "l*" else folded.strip("* ")


RESOURCE_NAMES = (
    "resource names|resource name|resources|resource|resource ids|resource id|resource list|contour|contours"
)
RESOURCE_NAMES_IN_RUSSIAN = (
    "ресурсы|ресурс|названия ресурсов|название ресурса|контур|оборудование|исполнитель|исполнители"
)
WORDS_FOR_WORK = ("activity", "task", "job", "operation", "работа", "задача", "операция")
IDS = "activity id|task id|task code|activityid|taskid|ид|идентификатор|ид работы|идентификатор работы|код работы"

PLAN_SPELLINGS = {
    "id": f"{IDS}|activity code|код|шифр|№|№ п/п|номер|no|nr|#|number|code|i|unique id|uid|уникальный идентификатор",
    "name": "task name|activity name|название|название задачи|название работы|наименование|"
    "наименование работы|наименование работ|имя|activity|task|работа|задача|операция|job|operation|title|"
    "description|описание",
    "duration": "original duration|planned duration|target drtn hr cnt|длительность|продолжительность|"
    "исходная длительность|плановая длительность|dur|t|orig dur|od|remaining duration|remain drtn hr cnt|"
    "time|время",
    "after": "predecessor details|pred details|predecessors|predecessor|pred list|preds|pred|depends on|"
    "dependencies|предшественники|предшественник|предшествующие|предшествующие работы|после|зависимости",
    "before": "successor details|succ details|successors|successor|succ list|последователи|последующие",
    "uses": f"{RESOURCE_NAMES}|{RESOURCE_NAMES_IN_RUSSIAN}|equipment|machine|crew|бригада",
    "not_before": "head|l|release|release date|start no earlier than|не ранее|не раньше|начало не ранее|голова",
    "finish_not_before": "finish no earlier than|окончание не ранее",
    "due": "due date|deadline|срок|крайний срок",
    "tail": "l*|хвост",
    "calendar": "task calendar|calendar name|календарь",
    "resource_calendars": "",
    "interruptible": "прерываемая",
    "milestone": "веха",
    "as_late_as_possible": "",
    "location": "место|местоположение|забой",
    "group": "wbs name|phase|группа|раздел|этап",
    "meta": "",
    "level": "outline level|уровень структуры",
    "summary": "суммарная задача|суммарная",
    "wbs": "outline number|wbs code|wbs id|сдр|иср|номер в структуре",
    "plan": "",
}
PLAN = Vocabulary(("duration",), PLAN_SPELLINGS)
RESOURCE_SPELLINGS = {
    "id": "resource id|rsrc short name|ид|код",
    "name": "resource name|resource|название|название ресурса|ресурс|наименование",
    "capacity": "max units|maximum units|количество|макс единиц|мощность",
}
RESOURCES = Vocabulary(("capacity",), RESOURCE_SPELLINGS)
LINK_SPELLINGS = {
    "from": "pred task id|predecessor|predecessor id|предшественник",
    "to": "task id|successor|successor id|последователь",
    "link": "pred type|relationship type|type|тип связи|тип",
    "lag": "lag hr cnt|задержка|запаздывание",
}
LINKS = Vocabulary(("from", "to"), LINK_SPELLINGS)
UPDATE_SPELLINGS = {
    "type": "update|event|тип|событие",
    "activity": f"id|{IDS}|task|работа|задача",
    "at": "time|date|when|as of|data date|status date|время|дата|когда",
    "duration": "длительность|продолжительность",
    "remaining": "remaining duration|остаток|осталось|оставшаяся длительность",
    "started": "actual start|фактическое начало",
    "finished": "actual finish|фактическое окончание",
    "resource": "ресурс",
    "uses": "resources|resource names|ресурсы",
    "until": "до",
    "resumes": "",
    "start": "начало",
    "from": "predecessor|предшественник",
    "to": "successor|последователь",
    "link": "link type|тип связи",
    "lag": "задержка",
    "after": "predecessors|предшественники",
    "before": "successors|последователи",
}
UPDATES = Vocabulary(
    ("type", "started", "finished", "remaining", "duration"),
    UPDATE_SPELLINGS,
    {
        "activity": "|".join([PLAN_SPELLINGS["id"], *WORDS_FOR_WORK]),
        "from": "с",
        "amount": "количество",
        "reason": "cause|причина",
        "note": "notes|comment|comments|примечание|комментарий",
    },
    {field: spellings for field, spellings in PLAN_SPELLINGS.items() if field in (*ACTIVITY.fields, "before")},
    {"capacity": RESOURCE_SPELLINGS["capacity"]},
    LINK_SPELLINGS,
    *(
        dict.fromkeys(record.fields, "")
        for record in (RESOURCE, CALENDAR, *(each.record for each in UPDATE_TYPES.values()))
    ),
)
# These headings say what an update does. The rest may also be there only to describe the work.
UPDATES_ALONE = Vocabulary((), UPDATE_SPELLINGS)
SETTINGS = Vocabulary(("plan",), {"plan": ""})
