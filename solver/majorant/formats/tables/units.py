"""The units of time that planners write. A leading `e` marks elapsed time, as in MS Project."""

SPELLINGS = {
    "s": "s sec secs second seconds с сек",
    "m": "m min mins minute minutes м мин минута минуты минут минутах",
    "h": "h hr hrs hour hours ч час часа часов часы часах",
    "d": "d dy dys day days д дн день дня дней дни днях сут сутки суток",
    "w": "w wk wks week weeks н нед неделя недели недель неделях",
    "mo": "mo mon mons month months мес месяц месяца месяцев",
    "%": "%",
}
UNITS = {spelling: unit for unit, spellings in SPELLINGS.items() for spelling in spellings.split()}
UNITS = {f"{mark}{spelling}": f"e{unit}" for spelling, unit in UNITS.items() for mark in "eа"} | UNITS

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
PLAN_UNITS = {"m": "minutes", "h": "hours", "d": "days"}


def unit_named(word: str) -> str | None:
    return UNITS.get(word.lower().rstrip("."))
