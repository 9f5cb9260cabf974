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
    candidates = ([option for option in use.options if option.resource in held] for use in uses)
    matching = [picks for picks in product(*candidates) if len({pick.resource for pick in picks}) == len(held)]
    if len(matching) > 1:
        matching.sort(key=lambda picks: tuple(pick.resource for pick in picks) != held)
    choices = [_choice(uses, picks) for picks in matching]
    return AS_WRITTEN if choices == AS_WRITTEN else choices


def can_take_no_time(uses: tuple[Use, ...], duration: Micros) -> bool:
    every_choice = (_choice(uses, picks) for picks in product(*(use.options for use in uses)))
    return any((duration if choice.duration is None else choice.duration) == 0 for choice in every_choice)


def _choice(uses: tuple[Use, ...], picks: tuple[Option, ...]) -> Choice:
    duration = max((pick.duration for pick in picks if pick.duration is not None), default=None)
    amounts = {pick.resource: use.amount for use, pick in zip(uses, picks, strict=True)}
    return Choice(duration, amounts if any(use.amount != 1 for use in uses) else None)
