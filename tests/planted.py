"""Faults planted in a copy of the service's packages, so that the product needs no switch for them."""

import shutil
from pathlib import Path

import majorant_store
import majorant_worker

# An update that holds one of these in its `meta` does that to the process that works on it.
KILLS, HANGS_ONCE, NEVER_ENDS = {"poison": "kills"}, {"poison": "hangs"}, {"poison": "spins"}
KILLS_THE_SEARCH = "kills the search"  # as a plan's name

POISONED_UPDATES = """
import os, signal
_applied = applied
def applied(plan, write, *arguments):
    for update in write.updates:
        match update.get("meta"):
            case {"poison": "kills"}: os.kill(os.getpid(), signal.SIGKILL)
            case {"poison": "hangs"} if not os.path.exists(__file__ + ".hung"):
                os.mkdir(__file__ + ".hung")
                time.sleep(3600)
            case {"poison": "spins"}:
                ends = time.monotonic() + 600
                while time.monotonic() < ends: pass
    return _applied(plan, write, *arguments)
"""
POISONED_SEARCH = f"""
import os, signal
_Revision = Revision
def Revision(plan, *arguments, **options):
    if plan.name == {KILLS_THE_SEARCH!r}: os.kill(os.getpid(), signal.SIGKILL)
    return _Revision(plan, *arguments, **options)
"""


def plant_poison(folder):
    copy = _copy(majorant_worker, folder)
    for module, code in (("replanning.py", POISONED_UPDATES), ("searching.py", POISONED_SEARCH)):
        (copy / module).write_text((copy / module).read_text() + code)


def remove_fencing(folder):
    _edit(folder, "prelude.lua", "return redis.call('HGET', lane.holders, item) == given.token", "return true")


def remove_deduplication(folder):
    _edit(folder, "append.lua", "local first = redis.call('HGET', keys.retries, given.retry)", "local first = false")


def _edit(folder, script, old, new):
    path = _copy(majorant_store, folder) / "scripts" / script
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def _copy(package, folder):
    """Put `folder` on PYTHONPATH to run the copy."""
    copy = folder / package.__name__
    if not copy.exists():
        shutil.copytree(Path(package.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    return copy
