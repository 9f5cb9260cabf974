"""Majorant: schedules for networks of activities that share rigs, crews and headings."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from majorant.errors import InputError, MajorantError, Problem
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule

if TYPE_CHECKING:
    from majorant.answers import handover, quote, remedies, resource_load, review, shift_sheet, why
    from majorant.library import load, replan, solve, undo, verify

__all__ = [
    "InputError",
    "MajorantError",
    "Plan",
    "Problem",
    "Schedule",
    "handover",
    "load",
    "quote",
    "remedies",
    "replan",
    "resource_load",
    "review",
    "shift_sheet",
    "solve",
    "undo",
    "verify",
    "why",
]


def __getattr__(name: str) -> Any:
    # The client and the command's help need none of the solver.
    if name in __all__:
        return getattr(import_module("majorant.library"), name, None) or getattr(
            import_module("majorant.answers"), name
        )
    raise AttributeError(f"module 'majorant' has no attribute {name!r}")
