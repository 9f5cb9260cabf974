"""Majorant: schedules for networks of activities that share rigs, crews and headings."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from majorant.errors import InputError, MajorantError, Problem
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule

if TYPE_CHECKING:
    from majorant.library import load, replan, solve, undo, verify

__all__ = ["InputError", "MajorantError", "Plan", "Problem", "Schedule", "load", "replan", "solve", "undo", "verify"]


def __getattr__(name: str) -> Any:
    # The client and the command's help need none of the solver.
    if name in __all__:
        return getattr(import_module("majorant.library"), name)
    raise AttributeError(f"module 'majorant' has no attribute {name!r}")
