"""The units of time that planners write. A leading `e` marks elapsed time, as in MS Project."""

import re
from decimal import Decimal
from functools import lru_cache

SPELLINGS = {
    "s": "s sec secs second seconds с сек",
    "m": "m min mins minute minutes м мин минута минуты минут минутах minuten minuto minutos",
    "h": "h hr hrs hour hours ч час часа часов часы часах std stunde stunden heure heures hora horas",
    "d": "d dy dys day days wd workday workdays д дн день дня дней дни днях сут сутки суток "
    "t tg tag tage tagen arbeitstage j jr jrs jour jours día días dia dias",
    "w": "w wk wks week weeks н нед неделя недели недель неделях "
    "wo woche wochen sm sem sems semaine semaines semana semanas",
    "mo": "mo mon mons month months мес месяц месяца месяцев monat monate monaten mois mes meses mss",
    "%": "%",
}
UNITS = {spelling: unit for unit, spellings in SPELLINGS.items() for spelling in spellings.split()}
# English, Russian and German mark elapsed time before the unit, and French and Spanish after it.
ELAPSED_FORMS = ("e{}", "а{}", "f{}", "{}e", "{}é", "{}t")
UNITS = {form.format(spelling): f"e{unit}" for spelling, unit in UNITS.items() for form in ELAPSED_FORMS} | UNITS
UNITS |= {"kalendertage": "ed", "cd": "ed"}
ELAPSED_WORDS = re.compile(
    r"(?<![^\W\d])(?:elapsed|calendar|cal\.?|календарн\w+|кал\.?) ([^\W\d]+)"
    r"|(?<![^\W\d])([^\W\d]++)[ -](?:[ée]coul[ée]e?s?|calendaires?|transcurrid[oa]s?|naturales)\b",
    re.IGNORECASE,
)
WORKING_WORDS = re.compile(
    r"(?<![^\W\d])(?:working|work|business|рабоч\w+|раб\.?) (?=[^\W\d])| (?:ouvr[ée]e?s?|hábiles|laborables)\b",
    re.IGNORECASE,
)

# As a number of a unit that plans take. Weeks and months of work are MS Project's: 5 and 20 working days.
LENGTHS = {
    **{unit: (1, unit) for unit in "smhd"},
    **{f"e{unit}": (1, unit) for unit in "smh"},
    "w": (5, "d"),
    "mo": (20, "d"),
    "ed": (24, "h"),
    "ew": (7 * 24, "h"),
    "emo": (30 * 24, "h"),
}
PLAN_UNITS = {"m": "minutes", "h": "hours"} | dict.fromkeys(("d", "w", "mo", "ed"), "days")
SECONDS = {"s": 1, "m": 60, "h": 3600}
PART = re.compile(r"(\d[\d.]*)([smhd]?)")


def unit_named(word: str) -> str | None:
    return UNITS.get(word.lower().rstrip("."))


def in_single_words(text: str) -> str:
    """With "calendar days" as "edays", and "working days" as "days"."""
    return ELAPSED_WORDS.sub(lambda found: f"e{found[1] or found[2]}", WORKING_WORDS.sub("", text))


def is_elapsed(text: str) -> bool:
    words = re.findall(r"[^\W\d]+", in_single_words(text))
    return words[:1] == ["e"] or any((unit_named(word) or "").startswith("e") for word in words)


def share_of(length: object, share: Decimal) -> str:
    """Of a length that has been read from a cell, without its sign."""
    parts = PART.findall(f"{length:f}" if isinstance(length, float) else str(length))
    return "".join(f"{Decimal(number) * share:f}{unit}" for number, unit in parts)


@lru_cache(maxsize=4096)
def seconds_in(length: object, unit: str | None, day: int) -> float:
    """Of a length that has been read from a cell, in a plan with that unit and that many seconds in a day."""
    plain = SECONDS.get((unit or "h")[0], day)
    if isinstance(length, int | float):
        return length * plain
    parts = re.findall(r"(\d{1,30}(?:\.\d*)?)([smhd]?)", str(length or ""))
    total = sum(float(number) * (SECONDS.get(symbol, day) if symbol else plain) for number, symbol in parts)
    return -total if str(length).startswith("-") else total


def figure_in(text: str) -> float:
    """The number that a cell begins with, or 0. It serves only to compare the cells of one column."""
    found = re.match(r"\d{1,9}([.,]\d+)?", text)
    return float(found[0].replace(",", ".")) if found else 0
