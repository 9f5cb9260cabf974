"""What can go wrong, in words that a planner can act on."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import islice

from msgspec import Struct

MOST_NAMES_COMPARED = 2_000


class Problem(Struct, frozen=True):
    """An error or a warning. The message names the place, the cause and the way out."""

    code: str
    message: str
    activities: tuple[str, ...] = ()


class MajorantError(Exception):
    """The root of every error that the library raises."""


class InputError(MajorantError):
    """A file, plan or update is at fault. `problems` lists every fault found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(problem.message for problem in self.problems)


class VerificationError(MajorantError):
    """The verifier refused a schedule and no valid one was at hand: a bug in Majorant."""


def shown(value: object) -> str:
    """A value as a message quotes it: as in JSON, and cut short."""
    if isinstance(value, str):
        return f'"{value[:80]}…"' if len(value) > 80 else f'"{value}"'
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else "a list"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return "a huge number" if isinstance(value, int) and value.bit_length() > 128 else str(value)[:80]


def listed(names: Sequence[str], most: int = 6) -> str:
    """Quoted names for a sentence, the rest of a long list counted."""
    quoted = [shown(name) for name in names[:most]]
    if len(names) > most:
        quoted.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence suggesting the nearest known name, with a leading space, or nothing."""
    alike = (other for other in known if abs(len(other) - len(name)) <= max(3, len(name) // 2))
    folded = {other.casefold(): other for other in islice(alike, MOST_NAMES_COMPARED)}
    nearest = get_close_matches(name.casefold(), folded, n=1)
    return f' Did you mean "{folded[nearest[0]]}"?' if nearest else ""
