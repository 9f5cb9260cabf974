"""What the files in examples/ hold. `python -m tests.example_files` writes them."""

import json

from majorant.examples import book_table, building_site, mine, mine_by_rounds, workshop, workshop_by_routings
from tests.example_workbooks import sheets_of, workbook_of
from tests.locations import ROOT

FOLDER = ROOT / "examples"
WORKBOOKS = {"mine.xlsx": mine_by_rounds, "workshop.xlsx": workshop_by_routings}
FIRST_SHIFT = [
    {"type": "started", "activity": "640-ramp-1-drill", "at": "2027-01-04T07:00", "uses": ["jumbo-1"]},
    {"type": "started", "activity": "640-ore-n-1-drill", "at": "2027-01-04T07:15", "uses": ["jumbo-2"]},
    {"type": "finished", "activity": "640-ramp-1-drill", "at": "2027-01-04T11:00"},
    {"type": "progress", "activity": "640-ore-n-1-drill", "at": "2027-01-04T11:00", "remaining": "5h"},
    {"type": "down", "resource": "loader-1", "at": "2027-01-04T11:30", "until": "2027-01-05T19:00"},
]


def contents():
    rows = [f"{a['id']},{a['not_before']},{a['duration']},{a['tail']}\n" for a in book_table()["activities"]]
    documents = {
        "book-table.json": book_table(),
        "mine.json": mine(64),
        "mine-updates.json": FIRST_SHIFT,
        "building-site.json": building_site(floors=2),
        "workshop.json": workshop(orders=6),
    }
    texts = {name: _laid_out(document) + "\n" for name, document in documents.items()}
    return texts | {"book-table.csv": "".join(["id,head,duration,tail\n", *rows])}


def _laid_out(value, indent=""):
    """A line for each activity, resource, calendar or update."""
    if isinstance(value, list):
        return "[\n" + ",\n".join(f"{indent}  {json.dumps(item)}" for item in value) + f"\n{indent}]"
    if isinstance(value, dict):
        return "{\n" + ",\n".join(f'  "{key}": {_laid_out(item, "  ")}' for key, item in value.items()) + "\n}"
    return json.dumps(value)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in contents().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
    for name, plan in WORKBOOKS.items():
        (FOLDER / name).write_bytes(workbook_of(sheets_of(plan())))
