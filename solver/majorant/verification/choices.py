"""Which of an activity's choices a schedule made, told from the resources that it holds."""

from itertools import product
from typing import NamedTuple

from majorant.model.plan import Micros, Option, Use


class Choice(NamedTuple):
    duration: Micros | None  # None leaves the activity's own
    amounts: dict[str, int] | None  # None is one of each


AS_WRITTEN = [Choice(None, None)]  # the usual case: one of each, for the activity's own duration


def choices_holding(uses: tuple[Use, ...], held: tuple[str, ...]) -> list[Choice]:
    """Every choice that holds exactly these resources, first the one that takes them in the order given."""
    if len(held) != len(uses):
        return []
    if any(use.is_team for use in uses):
        return [_choice(uses, picks)] if (picks := _team(uses, held)) else []
    candidates = ([option for option in use.options if option.resource in held] for use in uses)
    matching = [each for each in product(*candidates) if len({pick.resource for pick in each}) == len(held)]
    if len(matching) > 1:
        matching.sort(key=lambda picks: tuple(pick.resource for pick in picks) != held)
    choices = [_choice(uses, picks) for picks in matching]
    return AS_WRITTEN if choices == AS_WRITTEN else choices


def can_take_no_time(uses: tuple[Use, ...], duration: Micros) -> bool:
    if any(use.is_team for use in uses):
        times = [{option.duration for option in use.options} for use in uses]
        return all(each & {0, None} for each in times) and (duration == 0 or any(0 in each for each in times))
    every_choice = (_choice(uses, picks) for picks in product(*(use.options for use in uses)))
    return any((duration if choice.duration is None else choice.duration) == 0 for choice in every_choice)


def _team(uses: tuple[Use, ...], held: tuple[str, ...]) -> tuple[Option, ...] | None:
    """A different one of these resources for each use: in the order given, or else in any."""
    offers = [{option.resource: option for option in use.options} for use in uses]
    use_of = {name: place for place, name in enumerate(held) if name in offers[place]}

    def is_served(place: int, tried: set[str]) -> bool:
        for name in held:
            if name in offers[place] and name not in tried:
                tried.add(name)
                if name not in use_of or is_served(use_of[name], tried):
                    use_of[name] = place
                    return True
        return False

    if not all(is_served(place, set()) for place in set(range(len(uses))).difference(use_of.values())):
        return None
    return tuple(offers[place][name] for name, place in sorted(use_of.items(), key=lambda each: each[1]))


def _choice(uses: tuple[Use, ...], picks: tuple[Option, ...]) -> Choice:
    duration = max((pick.duration for pick in picks if pick.duration is not None), default=None)
    amounts = {pick.resource: use.amount for use, pick in zip(uses, picks, strict=True)}
    return Choice(duration, amounts if any(use.amount != 1 for use in uses) else None)
