"""An object of a document as a list of fields, from which it is read, written and described."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from msgspec import NODEFAULT, Struct, structs

from majorant.document.kinds import Json, Kind
from majorant.document.values import Fields
from majorant.model.times import TimeScale


class Field(NamedTuple):
    name: str
    kind: Kind
    about: str = ""
    required: bool = False
    by_hand: bool = False  # it depends on other fields, so the code for its record reads and writes it


class Record:
    """Each field has its default from the attribute of the same name in `model`."""

    def __init__(self, *fields: Field, model: type[Struct] | None = None, about: str = "", **schema: object) -> None:
        self.fields = {field.name: field for field in fields}
        self.required = [field.name for field in fields if field.required]
        self.names = dict.fromkeys([*self.required, *self.fields])
        self.model, self.about, self._schema = model, about, schema
        self._defaults = (
            {f.name: f.default for f in structs.fields(model) if f.default is not NODEFAULT} if model else {}
        )
        self._plain = {f.name: f.kind for f in fields if f.kind.read and not f.by_hand}

    def readers(self, scale: TimeScale | None = None) -> dict[str, Callable[[Any], Any]]:
        """For `read_plain`."""
        return {
            name: partial(kind.read_on_scale, scale) if kind.read_on_scale and scale else kind.read
            for name, kind in self._plain.items()
            if kind.read
        }

    def write(self, value: object, scale: TimeScale, /, defaults: bool = False, **by_hand: object) -> dict[str, Any]:
        """None is left out, and so are defaults unless asked for. A field that is not plain must be given by hand."""
        document = {}
        for name in self.fields:
            if name in by_hand:
                written = by_hand[name]
            elif (written := getattr(value, name)) == self._defaults.get(name) and name in self._plain and not defaults:
                continue
            elif write := self._plain[name].write_on_scale:
                written = write(scale, written)
            if written is not None:
                document[name] = written
        return document

    def schema(self) -> Json:
        properties = {}
        for name, field in self.fields.items():
            default = self._defaults.get(name) if "$ref" not in field.kind.schema else None
            extras = {
                "default": default if isinstance(default, str | int | float) else None,
                "description": field.about,
            }
            properties[name] = {**field.kind.schema, **{k: v for k, v in extras.items() if v not in (None, "")}}
        head = {"type": "object", "description": self.about, "required": self.required, **self._schema}
        return {**{k: v for k, v in head.items() if v}, "additionalProperties": False, "properties": properties}


def read_plain(fields: Fields, readers: dict[str, Callable[[Any], Any]]) -> dict[str, Any]:
    """The sound values of the plain fields that are given, by name."""
    return {
        name: value
        for name in fields.values
        if name in readers and (value := fields.get(name, readers[name], None)) is not None
    }
