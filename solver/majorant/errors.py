"""What can go wrong, in words that a planner can act on."""

from collections.abc import Iterable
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


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence suggesting the nearest known name, with a leading space, or nothing."""
    alike = (other for other in known if abs(len(other) - len(name)) <= max(3, len(name) // 2))
    folded = {other.casefold(): other for other in islice(alike, MOST_NAMES_COMPARED)}
    nearest = get_close_matches(name.casefold(), folded, n=1)
    return f' Did you mean "{folded[nearest[0]]}"?' if nearest else ""
