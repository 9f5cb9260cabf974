"""Reading and writing a plan's `materials`, and what activities consume and produce."""

from collections.abc import Collection, Iterable
from typing import Any

from msgspec.structs import replace

from majorant.document.fields import DELIVERY, MATERIAL
from majorant.document.kinds import read_amount, write_amount
from majorant.document.records import read_plain
from majorant.document.values import Fields, read_id, read_list, read_object
from majorant.model.plan import Amount, Material
from majorant.model.times import TimeScale


def read_material(fields: Fields, scale: TimeScale) -> Material:
    listed = enumerate(fields.get("deliveries", read_list, ()), 1)
    entries = (fields.within(f"delivery {number}", value, DELIVERY.names) for number, value in listed)
    deliveries = [(each.require("at", scale.read_time, 0), each.require("amount", read_amount, 0)) for each in entries]
    plain = read_plain(fields, MATERIAL.readers(scale))
    material = Material(fields.require("id", read_id, ""), deliveries=tuple(sorted(deliveries)), **plain)
    if material.limit is not None and material.stock > material.limit:
        fields.fault("value", 'its "stock" is above its "limit". Correct one.')
    return material


def write_material(material: Material, scale: TimeScale) -> dict[str, Any]:
    deliveries = [{"at": scale.write_time_exactly(at), "amount": write_amount(n)} for at, n in material.deliveries]
    as_planned = replace(material, stock=material.stock - material.archived)
    return MATERIAL.write(as_planned, scale, id=material.id, deliveries=deliveries or None)


def read_flows(fields: Fields, name: str, materials: Collection[str]) -> tuple[tuple[str, Amount], ...]:
    flows = (
        (fields.read(name, id, read_id, None), fields.read(f"{name} {id}", amount, read_amount, 0))
        for id, amount in fields.get(name, read_object, {}).items()
    )
    return tuple(
        {id: amount for id, amount in flows if id and fields.knows(id, "material", materials) and amount}.items()
    )


def write_flows(flows: Iterable[tuple[str, Amount]]) -> dict[str, object] | None:
    return {id: write_amount(amount) for id, amount in flows} or None
