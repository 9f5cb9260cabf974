"""The capacities of a table's resources: from a sheet of their own, or as the largest amounts asked for."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.source import Document
from majorant.formats.staffing import Staffing
from majorant.formats.tables.cells import Cells
from majorant.formats.tables.faults import BadCell
from majorant.formats.tables.headers import ASSIGNMENTS, RESOURCES
from majorant.formats.tables.heading_rows import find_table
from majorant.formats.tables.names import Names, names_of
from majorant.formats.tables.sheets import Sheet


def read_capacities(sheets: Sequence[Sheet], options: ReadOptions) -> dict[str, float | None]:
    """By each resource's name and by its id, since the plan's sheet may use either."""
    capacities: dict[str, float | None] = {}
    for table in filter(None, (find_table(sheet, RESOURCES) for sheet in sheets)):
        cells = Cells(table, options)
        for row in cells.rows:
            names = filter(None, (cells.text(row, "id"), cells.text(row, "name")))
            capacities |= dict.fromkeys(names, cells.read(row, "capacity", partial(read_units, cells=cells)))
        cells.raise_any()
    return capacities


def assigned_uses(
    sheets: Sequence[Sheet], plan: Cells, ids: Sequence[str], resources: Names
) -> dict[str, list[object]]:
    """By activity, from a sheet with a row for each assignment, as MS Project and P6 export them."""
    found = (find_table(sheet, ASSIGNMENTS) for sheet in sheets)
    uses: dict[str, list[object]] = {}
    for table in (table for table in found if table and "activity" in table.columns):
        cells, names = Cells(table, plan.options), names_of(plan, ids)
        for row in (row for row in cells.rows if cells.text(row, "resource")):
            resource = cells.read(row, "resource", resources.find_or_add)
            is_share = re.fullmatch(r"[\d.,]+ ?%?", cells.text(row, "amount"))
            amount = cells.read(row, "amount", partial(read_units, cells=cells)) if is_share else 1
            if not (id := names.find(cells.text(row, "activity"))):
                cells.refuse(row, "activity", BadCell("is not one activity of the plan. Write its id."))
            elif is_share or not cells.text(row, "amount"):  # a quantity such as "5 tons" is a material
                uses.setdefault(id, []).append(resource if amount == 1 else {"resource": resource, "amount": amount})
        cells.raise_any()
    return uses


def read_units(text: str, cells: Cells) -> float:
    """So many of a resource, as `3` or `300%`."""
    return float(cells.number(text.rstrip("% "))) / (100 if text.endswith("%") else 1)


def note_materials(materials: Iterable[str], notes: Notes) -> None:
    for material in materials:
        notes.add("material_left_out", "Materials among the resources were left out: {}.", material)


def settle_amounts(activities: list[Document], capacities: dict[str, float | None], notes: Notes) -> list[Document]:
    """Makes the amounts whole, and gives the plan's `resources`: none if every capacity is 1."""
    uses = [(str(activity.get("id")), use) for activity in activities for use in activity.get("uses", ())]
    if not capacities and not any(isinstance(use, dict) and "amount" in use for _, use in uses):
        return []
    staffing = Staffing(notes)
    # A choice needs the same amount of whichever is chosen, so its resources cannot be rescaled one by one.
    largest: dict[str, float] = {}
    for _, use in uses:
        if isinstance(use, dict) and "one_of" in use:
            largest |= {name: max(largest.get(name, 1), amount_of(use)) for name in names_in(use)}
    plain = [(id, name, amount_of(use)) for id, use in uses for name in names_in(use) if not _is_choice(use)]
    for id, name, amount in plain:
        if name in largest:
            largest[name] = max(largest[name], amount)
        else:
            staffing.assign(id, name, amount)
    resources = [
        {"id": name, "capacity": capacities.get(name) or largest[name]}
        if name in largest
        else {"id": name, "capacity": staffing.settle(name, capacities.get(name))}
        for name in dict.fromkeys(name for _, use in uses for name in names_in(use))
    ]
    rated = (name for each in activities if isinstance(each.get("rate"), dict) for name in each["rate"])
    listed = {resource["id"] for resource in resources}
    resources += [{"id": name, "capacity": capacities.get(name)} for name in dict.fromkeys(rated) if name not in listed]
    for activity in activities:
        kept = [
            use for use in activity.get("uses", ()) if _is_choice(use) or not largest.keys().isdisjoint(names_in(use))
        ]
        activity["uses"] = kept + staffing.uses[str(activity.get("id"))]
    return resources


def _is_choice(use: object) -> bool:
    """Or anything else that is not a plain resource, which the plan's reader then judges."""
    return not isinstance(use.get("resource") if isinstance(use, dict) else use, str)


def amount_of(use: object) -> float:
    amount = use.get("amount") if isinstance(use, dict) else None
    return amount if isinstance(amount, int | float) else 1


def names_in(use: object) -> Iterator[str]:
    named = use.get("one_of", use.get("resource")) if isinstance(use, dict) else use
    return (name for name in (named if isinstance(named, list | dict) else [named]) if isinstance(name, str))
