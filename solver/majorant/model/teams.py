"""Choosing several resources of many, without listing every combination.

Resources that can stand in for each other are of one *kind*, and only how many are taken of each kind matters.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, groupby, islice, product
from random import Random
from typing import NamedTuple

from majorant import limits
from majorant.model.plan import Activity, Option, Use

Choice = tuple[Option, ...]  # one option for each of the activity's uses

SAMPLE = 64  # teams that are tried, where there are too many different ones


class TeamChoices(NamedTuple):
    choices: list[Choice]
    is_complete: bool


def has_team(activity: Activity) -> bool:
    return any(use.is_team for use in activity.uses)


def counted(uses: Iterable[Use]) -> list[tuple[Use, int]]:
    """Each use, with the number of times that it stands."""
    runs = ((use, len(list(run))) for use, run in groupby(uses))
    return [each for use, count in runs for each in ([(use, count)] if use.is_team else [(use, 1)] * count)]


def team_choices(uses: Sequence[Use], kind_of: Callable[[str], Hashable]) -> TeamChoices:
    """One choice for each mix of kinds, or a sample of them."""
    groups = counted(uses)
    offers = [{option.resource: option.duration for option in use.options} for use, _ in groups]
    members: dict[Hashable, list[str]] = defaultdict(list)
    for name in dict.fromkeys(chain.from_iterable(offers)):
        members[kind_of(name), *(offer.get(name, -1) for offer in offers)].append(name)
    kinds = [[names for names in members.values() if names[0] in offer] for offer in offers]
    mixes = [
        list(islice(_mixes(each, count), limits.CHOICES + 1)) for each, (_, count) in zip(kinds, groups, strict=True)
    ]
    combined = list(islice(product(*mixes), limits.CHOICES + 1))
    if len(combined) > limits.CHOICES:
        return TeamChoices(_sample(uses, kinds), False)
    teams = filter(None, (_first_members(list(chain.from_iterable(mix))) for mix in combined))
    return TeamChoices([_options(uses, team) for team in teams], True)


def matched(uses: Sequence[Use], preferred: Iterable[str]) -> Choice | None:
    """A different resource for each use, with as many of the preferred as possible, the first counting most."""
    offered = [{option.resource for option in use.options} for use in uses]
    taken: list[str | None] = [None] * len(uses)

    def seat(name: str, tried: set[int]) -> bool:
        """By an augmenting path (Kuhn)."""
        places = [place for place, names in enumerate(offered) if name in names]
        for place in sorted(places, key=lambda place: taken[place] is not None):
            if place not in tried:
                tried.add(place)
                if (other := taken[place]) is None or seat(other, tried):
                    taken[place] = name
                    return True
        return False

    for name in dict.fromkeys(chain(preferred, (option.resource for use in uses for option in use.options))):
        if seat(name, set()) and None not in taken:
            return _options(uses, [each or "" for each in taken])
    return None


def in_listed_order(uses: Sequence[Use], names: Sequence[str]) -> tuple[str, ...]:
    return tuple(option.resource for option in _options(uses, names))


def _options(uses: Sequence[Use], names: Sequence[str]) -> Choice:
    """The members of a team come in the order in which its use lists them."""
    rest = iter(names)
    teams = [(use, set(islice(rest, count))) for use, count in counted(uses)]
    return tuple(option for use, team in teams for option in use.options if option.resource in team)


def _mixes(kinds: list[list[str]], count: int, first: int = 0) -> Iterator[list[list[str]]]:
    """Each way to take so many from these kinds, as the kind of each that is taken."""
    if not count:
        yield []
        return
    left = sum(map(len, kinds[first:]))
    for index in range(first, len(kinds)):
        left -= len(kind := kinds[index])
        for number in range(min(count, len(kind)), max(count - left, 1) - 1, -1):
            yield from ([kind] * number + rest for rest in _mixes(kinds, count - number, index + 1))
        if left < count:
            return


def _first_members(kinds: list[list[str]]) -> list[str] | None:
    unused = {kind[0]: iter(kind) for kind in kinds}
    team = [next(unused[kind[0]], "") for kind in kinds]
    return team if all(team) else None


def _sample(uses: Sequence[Use], kinds: list[list[list[str]]]) -> list[Choice]:
    """Teams of neighbours in the list, which include some that overlap little, and then random ones."""
    random, groups = Random(0), counted(uses)
    lists = [list(chain.from_iterable(each)) for each in kinds]
    longest, found = max(map(len, lists)), []
    for turn in range(SAMPLE):
        if turn < longest:
            shift = turn * max(longest, SAMPLE) // SAMPLE
            turned = [[*names[shift % len(names) :], *names[: shift % len(names)]] for names in lists]
        else:
            turned = [random.sample(names, len(names)) for names in lists]
        wanted = (name for names, (_, count) in zip(turned, groups, strict=True) for name in names[:count])
        found.append(matched(uses, chain(wanted, *turned)))
    return list(dict.fromkeys(filter(None, found)))
