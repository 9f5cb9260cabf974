"""What an unknown heading suggests. A hint counts only where the column's cells bear it out."""

import re
from functools import lru_cache

from majorant.formats.tables.headers import LONGEST_HEADING, PLAN, folded, name_and_unit
from majorant.formats.tables.units import unit_named

# Headings are compared in lower case and without accents. The first pattern that is found wins.
# They are not compiled here, since a table with the usual headings needs none of them.
HINTS = {
    "description": r"\b(cost|price|budget|rate|value|amount|qty|quantit|size|count|men\b|people|weight|"
    r"volume|notes?\b|comment|"
    r"remark|priorit|float|slack|critical|risk|baseline|actual|varian|late |colou?r|url|web|e ?mail|phone|role|mode\b|"
    r"initials|group|categor|class|status|discipline|depart|area|zone|floor|level|"
    r"(shift|block|stage|rev|revision|sheet|permit|heading|drawing|building|room|section|score|rating|grade|week)$|"
    r"supplier|vendor|customer|client|project|material|product|holiday|calendar$|date$|"
    r"стоим|цена|сумма|объ[её]м|кол|числен|примеч|коммент|приорит|резерв|заказчик|участок|материал|"
    r"kosten|menge|anzahl|notiz|bemerk|puffer|vorgangsmodus|cout|marge|remarque|modo|nota|holgura|cantidad)",
    "overseer": r"\b(owner|lead$|respons|manager|coordinat|foreman|supervis|(sub)?contractor|ответств|подряд|verantw)",
    "lag": r"\b(lags?\b|delay|offset|gap\b|задерж|смещен|verzog|versatz|demora)",
    "after": r"\b(pred|prec[eé]d|prereq|pre req|prior\b|previous|prev\b|depend(?!ents)|deps?\b|after|follow(s|$)|"
    r"requires|needs|blocked by|waits?( \w+)? (for|on)|waiting|upstream|предш|предыд|завис|после\b|vorgang?er|"
    r"vorgaenger|abhang|voraussetz|antec|anteri|apres|despues)",
    "before": r"\b(succ|suces|next\b|followed by|following|blocks|before|dependents|downstream|послед|следующ|"
    r"nachfolg|suivant|siguiente)",
    "duration": r"\b(durat|duree|durac|dauer|time$|estimate|est\b|effort|work$|length|most likely|how long|"
    r"длит|продолж|"
    r"врем|трудо|zeit|aufwand|temps|tiempo)",
    "machine": r"\b(machin|mach\b|m/c|equip(?!es?\b)|work ?cent|wc\b|work ?station|station|cell$|line$|rigs?\b|plant$|"
    r"asset|vehicle|crane|bay$|станок|станк|машин|оборуд|техник|механизм|агрегат|рабоч\w+ (мест|центр)|рц\b|"
    r"maschin|arbeitsplatz|anlage|gerat|poste|engins?$|maquin|centro de trabajo)",
    "uses": r"\b(res?sourc|recurs|assign(?!ments)|who$|person|staff|employee|performed by|done by|crew|gang\b|team|"
    r"trade|operator|labou?r|worker|ресурс|исполн|назнач|сотрудн|бригад|звено|zugewiesen|mitarbeiter|kolonne|gewerk|"
    r"equipe|asignad|cuadrilla)",
    "id": r"\b(id|key|no|nr|num|number|ref|reference|code|item|row|seq|step|sn|s/n|index|label|wbs|ключ|номер|код|"
    r"шифр|поз|пп|pos|lfd|cle|clave)\b|[#№]",
}
# What the cells of a column of machines or crews say, whatever its heading.
MACHINES = (
    r"\b(lathe|mill|cnc|press|saw|grinder|welder|oven|furnace|booth|crane|excavator|digger|loader|truck|dozer|jumbo|"
    r"bolter|lhd|rig|crew|gang|team|machine|станок|кран|экскаватор|бригада|пдм|bagger|kran|kolonne|maschine|"
    r"grue|pelle|equipe|torno|grua|cuadrilla|(m|mc|wc) ?\d+)(\b|\d)"
)


@lru_cache(maxsize=4096)
def hint_of(title: str) -> str | None:
    """A key of `HINTS`. A heading that is only a unit, such as "Days", suggests durations."""
    name, unit = name_and_unit(title)
    if unit and (not name or unit_named(name)):
        return "duration"
    text = folded(title[:LONGEST_HEADING])
    hint = next((hint for hint, pattern in HINTS.items() if re.search(pattern, name if unit else text)), None)
    return "duration" if unit and hint in ("machine", "uses") else hint


@lru_cache(maxsize=4096)
def slip_for(title: str) -> str | None:
    """The field whose heading this one misspells."""
    heading = PLAN.heading(PLAN.nearest(title))
    return heading.field if heading else None
