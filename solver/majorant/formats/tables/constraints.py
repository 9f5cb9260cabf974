"""The Constraint Type and Constraint Date of MS Project's and P6's tables, as an activity's dates."""

from majorant.formats.source import Document
from majorant.formats.tables.cells import NOTHING, Cells
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.headers import folded
from majorant.formats.tables.planned_dates import PlannedDates
from majorant.formats.tables.summaries import Measure

SPELLINGS = {
    "": "as soon as possible|asap|как можно раньше|so früh wie möglich|dès que possible|lo antes posible",
    "as_late_as_possible": "as late as possible|alap|cs alap|как можно позже|so spät wie möglich|"
    "le plus tard possible|lo más tarde posible",
    "not_before": "start no earlier than|snet|start on or after|cs msoa|начало не ранее|anfang nicht früher als|"
    "début au plus tôt le|no comenzar antes del",
    "start_by": "start no later than|snlt|start on or before|cs msob|начало не позднее|anfang nicht später als|"
    "début au plus tard le|no comenzar después del",
    "not_before start_by": "must start on|mso|start on|mandatory start|cs mso|cs mandstart|фиксированное начало|"
    "muss anfangen am|doit commencer le|debe comenzar el",
    "finish_not_before": "finish no earlier than|fnet|finish on or after|cs meoa|окончание не ранее|"
    "ende nicht früher als|fin au plus tôt le|no finalizar antes del",
    "due": "finish no later than|fnlt|finish on or before|cs meob|окончание не позднее|ende nicht später als|"
    "fin au plus tard le|no finalizar después del",
    "finish_not_before due": "must finish on|mfo|finish on|mandatory finish|cs meo|cs mandfin|"
    "фиксированное окончание|muss enden am|doit finir le|debe finalizar el",
}
EFFECTS = {folded(name): effects.split() for effects, names in SPELLINGS.items() for name in names.split("|")}


def apply_constraint(row: int, fields: Document, cells: Cells, dates: PlannedDates, measure: Measure) -> None:
    """A date that must be met becomes an earliest time and a due date together."""
    effects = cells.read(row, "constraint", _effects) or []
    if effects == ["as_late_as_possible"]:
        fields["as_late_as_possible"] = True
        return
    if not effects:
        return
    time = dates.working_time._replace(includes_last_day=True)
    shown_in = "start" if effects[0] in ("not_before", "start_by") else "finish"
    if not (moment := dates.moment(row, "constraint_date") or dates.moment(row, shown_in)):
        cells.refuse(row, "constraint", BadCell('has no date. Give one under "Constraint Date".'))
        return
    for effect in effects:
        at = time.opening(moment) if shown_in == "start" else time.closing(moment)
        if effect == "start_by":
            effect, at = "due", time.calendar.finish_after(at, round(measure(fields.get("duration"))))
        stated = fields.get(effect)
        both = [at.isoformat(), *([stated] if isinstance(stated, str) else [])]
        fields[effect] = min(both) if effect == "due" else max(both)


def _effects(text: str) -> list[str]:
    if text.lower() not in NOTHING and folded(text) not in EFFECTS:
        raise BadCell('is not a type of constraint. Write one such as "Start No Earlier Than".')
    return EFFECTS.get(folded(text), [])
