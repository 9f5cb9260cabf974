"""Two user-defined fields mark what our XER adds to keep our sequence, so that an import can drop it again.

They outlive editing in P6, and its exports in either format.
"""

from collections.abc import Iterator

from majorant.formats.p6.tables import Tables
from majorant.formats.record import Record

ORDER_FIELD = "Majorant order"  # the Activity IDs of the predecessors that were added
HOLD_FIELD = "Majorant hold"  # a date that was put in, and then the planner's own values of `HELD`
HELD = ("cstr_type", "cstr_date", "cstr_type2", "cstr_date2", "suspend_date", "resume_date")
BETWEEN = "|"


def unmark(tables: Tables) -> None:
    """Takes the added links and the marks out of the tables, and puts the planner's constraints back."""
    labels = {row["udf_type_id"]: row["udf_type_label"] for row in tables.get("UDFTYPE", ())}
    ours = {key: label for key, label in labels.items() if label in (ORDER_FIELD, HOLD_FIELD)}
    if not ours:
        return
    tasks = {row["task_id"]: row for row in tables["TASK"]}
    added: set[tuple[str, str]] = set()
    for mark in tables["UDFVALUE"]:
        if (task := tasks.get(mark["fk_id"])) and (label := ours.get(mark["udf_type_id"])):
            if label == HOLD_FIELD:
                _release(task, mark["udf_text"].split(BETWEEN))
            else:
                added.update((task["task_id"], code) for code in mark["udf_text"].split(BETWEEN))
    tables["TASKPRED"] = list(_own_links(tables["TASKPRED"], tasks, added))
    tables["UDFVALUE"] = [row for row in tables["UDFVALUE"] if row["udf_type_id"] not in ours]
    if not tables["UDFVALUE"]:
        del tables["UDFVALUE"]


def order_name(predecessor: Record) -> str:
    """How `ORDER_FIELD` names an activity. P6 numbers its rows anew at each import, so the number would not do."""
    return predecessor["task_code"].replace(BETWEEN, " ")


def _release(task: Record, values: list[str]) -> None:
    """A date that the planner has changed since is theirs, and stays."""
    if len(values) == 1 + len(HELD):
        put_in = Record({HOLD_FIELD: values[0]}, task.line).moment(HOLD_FIELD)
        if put_in in map(task.moment, ("cstr_date", "cstr_date2", "resume_date")):
            task.fields.update(zip(HELD, values[1:], strict=True))


def _own_links(links: list[Record], tasks: dict[str, Record], added: set[tuple[str, str]]) -> Iterator[Record]:
    for link in links:
        predecessor = tasks.get(link["pred_task_id"])
        is_marked = predecessor and (link["task_id"], order_name(predecessor)) in added
        if not (is_marked and link["pred_type"].startswith("PR_FS") and not link.number("lag_hr_cnt")):
            yield link
