"""Stock, counted after all the changes of one instant."""

from collections import defaultdict
from collections.abc import Iterator

from majorant.errors import Problem
from majorant.model.plan import ONE, Amount, Micros
from majorant.verification.readback import Readback

DELIVERY = -1  # in place of a row


def check_materials(table: Readback) -> Iterator[Problem]:
    """What has been reported may leave the stock out of range. What is to come may not take it there, unwarned."""
    plan = table.plan
    changes: dict[str, dict[Micros, list[tuple[Amount, int]]]] = {id: defaultdict(list) for id in plan.materials}
    for row, activity in enumerate(table.activities if changes else ()):
        for id, amount in activity.consumes:
            changes[id][table.starts[row]].append((-amount, row))
        for id, amount in activity.produces:
            changes[id][table.finishes[row]].append((amount, row))
    for id, material in plan.materials.items():
        for at, amount in (each for each in material.deliveries if each[1]):
            changes[id][at].append((amount, DELIVERY))
        stock = material.stock
        for time in sorted(changes[id]):
            stock += sum(amount for amount, _ in changes[id][time])
            is_over = material.limit is not None and stock > material.limit
            if stock < 0 or is_over:
                causes = [
                    row
                    for amount, row in changes[id][time]
                    if (amount > 0) == is_over and _is_to_come(table, row, time)
                ]
                code = "material_overflow" if is_over else "material_short"
                if causes and not any(
                    each.code == code and f'"{id[:80]}' in each.message for each in table.schedule.warnings
                ):
                    ids = tuple(table.ids[row] for row in causes if row != DELIVERY)
                    yield Problem("material", f'The stock of "{id}" is {stock / ONE:g} at {table.show(time)}.', ids)


def _is_to_come(table: Readback, row: int, time: Micros) -> bool:
    now = table.plan.facts.now
    return time > now or (time == now and (row == DELIVERY or table.rows[row].state == "planned"))
