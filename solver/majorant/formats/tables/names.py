"""Finding the activity or resource that a cell names."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from unicodedata import normalize

from majorant.formats.tables.cells import Cells

WHOLE_NUMBER = re.compile(r"(\d++)(?:[.,]0++)?")


class Names:
    """Finds a name whatever its letter case, and a number whatever Excel did to it."""

    def __init__(self, names: Iterable[str], *, are_all: bool = True) -> None:
        self.are_all = are_all  # a table of updates names only some of its plan's activities
        self.exact = set(names)
        self._aliases: list[list[tuple[str, str]]] = []

    def find(self, text: str) -> str | None:
        return text if text in self.exact else self._loose.get(_loosely(text))

    def find_or_add(self, text: str) -> str:
        if found := self.find(text):
            return found
        name = number[1] if (number := WHOLE_NUMBER.fullmatch(text)) else text
        self.exact.add(name)
        self._loose.setdefault(_loosely(name), name)
        return name

    def add_aliases(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Other words for the names. One that is already a name, or stands for two, is left out."""
        self._aliases.append(list(pairs))
        self.__dict__.pop("_loose", None)

    @cached_property
    def _loose(self) -> dict[str, str | None]:
        """Made only once a name is not found as it stands."""
        loose: dict[str, str | None] = {}
        for pairs in [((name, name) for name in self.exact), *self._aliases]:
            found: dict[str, str | None] = {}
            for alias, name in pairs:
                key = _loosely(alias)
                found[key] = None if key in found else name
            loose = found | loose
        return loose

    @cached_property
    def are_whole_numbers(self) -> bool:
        return all(map(str.isdecimal, self.exact))


class Known:
    """What a workbook's sheets list, so that each is found however another sheet spells it."""

    def __init__(self, resources: Iterable[str] = ()) -> None:
        self.resources, self.skills, self.calendars = Names(resources), Names(()), Names(())
        self.locations, self.materials, self.families = Names(()), Names(()), Names(())
        self.templates, self.orders = Names(()), Names(())
        self.lists_materials = False

    def list_places(self, locations: Sequence[Mapping[str, str]]) -> None:
        self.locations = Names(each["id"] for each in locations)
        self.locations.add_aliases((each["name"], each["id"]) for each in locations if "name" in each)

    def location(self, text: str) -> str:
        return self.locations.find(text) or text

    def family(self, text: str) -> str:
        return self.families.find_or_add(text)


def names_of(cells: Cells, ids: Sequence[str]) -> Names:
    """A plan's activities, by id or by name."""
    names = Names(filter(None, ids))
    names.add_aliases((name, id) for name, id in zip(cells.column("name"), ids, strict=False) if name and id)
    return names


def _loosely(name: str) -> str:
    if number := WHOLE_NUMBER.fullmatch(name):
        return number[1].lstrip("0") or "0"
    return " ".join(normalize("NFKC", name).casefold().split()).rstrip(".")


def tidy_ids(ids: Collection[str]) -> dict[str, str]:
    """Excel's 1.0 is 1 again, unless other ids such as 1.1 show that the point is meant."""
    numbers = [text for text in ids if re.fullmatch(r"\d+[.,]\d+", text)]
    wholes = {text: whole[1] for text in numbers if (whole := WHOLE_NUMBER.fullmatch(text))}
    return wholes if len(wholes) == len(numbers) else {}
