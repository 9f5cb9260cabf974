"""How planners name the columns and sheets of the rules. Spellings are separated by `|`, the best first."""

from majorant.formats.tables.spellings import ACTIVITY_SPELLINGS, RESOURCE_NAMES, RESOURCE_SPELLINGS

NAME = "description|название|наименование|описание"
CALENDAR = "календарь|график|график работы"
ORDER = "order id|order no|order number|order #|work order|заказ|номер заказа|№ заказа"
TEMPLATE = "routing|route|cycle|шаблон|маршрут|цикл|техпроцесс|part|product|деталь|изделие"
MATERIAL = "материал"
RESOURCE = f"{RESOURCE_NAMES}|machine|machines|equipment|crew|станок|станки|машина|техника|бригада"
PIECE_TIME = "|".join(
    [f"{time} per {each}" for time in ("time", "minutes", "min", "hours") for each in ("piece", "part", "unit")]
    + ["piece time", "штучное время", "время на штуку"]
)
SINCE, UNTIL = "start|since|с|от|начало", "until|end|finish|по|до|конец|окончание"

# Ordinary tables have these headings over other things, so `rule_columns` judges them by their cells.
RULE_COLUMNS = {
    "priority": "priority weight|lateness weight|вес приоритета|приоритет",
    "family": "setup family|product family|семейство|группа наладки",
    "quantity": "qty|volume|объем|объем работ|количество|кол во",
    "rate": "rate per|production rate|productivity|производительность|производительность в|выработка|темп|"
    f"{PIECE_TIME}",
    "setup": "setup time|set up|наладка|время наладки|подготовка",
    "skill": "skills|навык|навыки|квалификация",
    "consumes": "потребляет|расходует|расход",
    "produces": "производит|дает|выпуск",
    "order": ORDER,
    "kind": "вид|вид работ|вид работы",
    "baseline_start": "bl start|bl project start|базовое начало",
    "baseline_finish": "baseline end|bl finish|bl project finish|базовое окончание",
    "max_lag": "maximum lag|max wait|longest wait|макс задержка|максимальная задержка|макс ожидание",
}
STEP_COLUMNS = {
    "template": TEMPLATE,
    "id": "step|step id|step no|op|op no|seq|шаг|№ операции|переход|operation|операция",
}
ORDER_COLUMNS = {
    "id": f"order|{ORDER}|job|no|№|номер|код|ид",
    "name": NAME,
    "template": TEMPLATE,
    "repeat": "repeats|rounds|cycles|повторов|повторы|циклов|число циклов",
    "location": f"heading|{ACTIVITY_SPELLINGS['location']}|выработка",
    **{field: RULE_COLUMNS[field] for field in ("quantity", "family", "priority")},
    **{field: ACTIVITY_SPELLINGS[field] for field in ("after", "not_before", "due", "meta")},
}
SKILLS, STOCK, LIMIT = "skill|навыки|навык|квалификация", "in stock|opening stock|запас|остаток", "предел|вместимость"

# By sheet: its names, and then its columns.
SHEETS: dict[str, tuple[str, dict[str, str]]] = {
    "resources": (
        "resource|machines|equipment|ресурсы|оборудование",
        RESOURCE_SPELLINGS | {"calendar": CALENDAR, "skills": SKILLS},
    ),
    "capacities": (
        "capacity|capacities over time|availability|мощности|мощность|доступность",
        {"resource": RESOURCE, "capacity": RESOURCE_SPELLINGS["capacity"], "from": SINCE, "to": UNTIL}
        | {"calendar": CALENDAR},
    ),
    "changeovers": (
        "changeover|setups|переналадки|переналадка",
        {"resource": RESOURCE, "from": "from family|с|из|от", "to": "to family|на|в|до"}
        | {"duration": "time|changeover|changeover time|время|длительность|переналадка"},
    ),
    "travel": (
        "travel times|переезды|переезд|перегоны",
        {"resource": RESOURCE, "from": "from location|откуда|из|от|с", "to": "to location|куда|в|до|на"}
        | {"duration": "time|travel|travel time|время|длительность|переезд"},
    ),
    "calendars": (
        "calendar|shifts|календари|календарь|графики|смены",
        {"id": f"calendar|calendar name|{CALENDAR}", "days": "day|date|dates|дни|день|дата|даты"}
        | {"hours": "shifts|working hours|часы|смены|часы работы", "from": SINCE, "to": UNTIL}
        | {"closed_from": "закрыт с", "closed_to": "closed until|закрыт до", "hours_per_day": "часов в дне"},
    ),
    "locations": (
        "location|places|места|забои|выработки",
        {"id": "location|place|heading|место|забой|выработка|код", "name": NAME, "calendar": CALENDAR}
        | {"capacity": "at once|activities at once|одновременно|вместимость"},
    ),
    "materials": (
        "material|stock|материалы|запасы",
        {"id": f"material|{MATERIAL}|код", "name": NAME, "stock": STOCK, "limit": f"max stock|{LIMIT}"},
    ),
    "deliveries": (
        "delivery|поставки",
        {"material": MATERIAL, "at": "date|time|when|arrives|дата|время|когда"}
        | {"amount": f"quantity|{RULE_COLUMNS['quantity']}"},
    ),
}
TEMPLATE_SHEETS = "templates|template|шаблоны"
ORDER_SHEETS = "orders|order|заказы"
SETTINGS_SHEETS = "settings|plan settings|настройки|параметры"
SETTINGS = {
    "name": "plan|plan name|title|название|план",
    "unit": "time unit|unit of time|единица|единица времени",
    "start": "plan start|start date|начало|дата начала",
    "timezone": "time zone|часовой пояс",
    "calendar": CALENDAR,
    "finish_by": "must finish by|завершить до",
    "clock": "",
    "min_gain_percent": "",
    "freeze": "заморозка",
    "assumed_downtime": "",
    "out_of_sequence": "",
    "missing_reports": "",
}
