"""The Lua scripts beside this file. Each change that must be atomic is one of them."""

from importlib.resources import files
from typing import Any

import msgspec
from redis import Redis
from redis.commands.core import Script

from majorant_store import keys

PARTS = {"commit": ("retention",)}  # files of functions that only one script calls


class Scripts:
    def __init__(self, redis: Redis) -> None:
        self._redis = redis
        self._loaded: dict[str, Script] = {}

    def run(self, name: str, /, *blobs: bytes, **arguments: object) -> Any:
        """A script sees the keyword arguments as `given`, without those that are None, and the blobs as ARGV[2…]."""
        if name not in self._loaded:
            self._loaded[name] = self._redis.register_script(source_of(name))
        given = msgspec.json.encode({key: value for key, value in arguments.items() if value is not None})
        return self._loaded[name](args=[given, *blobs])


def source_of(name: str) -> str:
    texts = ((files(__name__) / f"{part}.lua").read_text("utf-8") for part in ("prelude", *PARTS.get(name, ()), name))
    return "\n".join([_key_names(), *texts])


def _key_names() -> str:
    """keys.py, in Lua."""

    def function(name: str, prefixes: keys.PlanKeys | keys.LaneKeys) -> str:
        entries = ", ".join(f"{kind} = '{prefix}' .. id" for kind, prefix in prefixes._asdict().items())
        return f"local function {name}(id) return {{{entries}}} end"

    constants = [f"local {name} = '{key}'" for name, key in vars(keys).items() if name.isupper()]
    lanes = [f"local {lane.name} = of_lane('{lane}')" for lane in keys.Lane]
    return " ".join([*constants, function("of_plan", keys.of_plan("")), function("of_lane", keys.of_lane("")), *lanes])
