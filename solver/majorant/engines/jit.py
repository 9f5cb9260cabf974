"""How the engines are compiled: `kernel` for what Python calls, `step` for what kernels are made of.

Both release the GIL and check neither bounds nor division by zero.
"""

import ast
import contextlib
import functools
import hashlib
import logging
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import types
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.registry import CPUDispatcher

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def step(function: Function) -> Function:
    """Compile a part of a kernel, inlined there. It cannot allocate or return an array, and Python cannot call it.

    Counting references to arrays that are passed in tuples would cost more than the search does, hence `_nrt`.
    """
    options = _OPTIONS | {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, _Step(function, targetoptions=options))


def kernel(function: Function) -> Function:
    """Compile an entry point on first use, and keep it on disk.

    The cache is in `NUMBA_CACHE_DIR`, else beside the source, else in the user's cache folder. Where none of them
    can be written, each process compiles for itself.
    """
    dispatcher = _Compiled(function, targetoptions=dict(_OPTIONS))
    with contextlib.suppress(RuntimeError, OSError):
        dispatcher._cache = _KernelCache(function)
    return cast(Function, dispatcher)


class _Compiled(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, args: tuple[Any, ...], kws: dict[str, Any]) -> Any:
        """Compile once for each type of argument, where numba would do so again for each constant."""
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


class _Step(_Compiled):
    def __call__(self, *args: object) -> None:
        raise TypeError(f"{self.__name__} is a step, which only a kernel can call.")


class _CacheFile(IndexDataCacheFile):  # type: ignore[misc]
    def _load_index(self) -> Any:
        """Numba unpickles an index before it sees that it is stale, and an earlier release's names other classes."""
        try:
            return super()._load_index()
        except (AttributeError, ImportError):
            return {}


class _KernelCache(FunctionCache):  # type: ignore[misc]
    """Goes stale with any source that the kernel is built from. Numba's own watches the kernel's file alone."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _CacheFile(self.cache_path, self._impl.filename_base, _fingerprint(function.__module__))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        loaded = super().load_overload(sig, target_context)
        if loaded is None:
            logging.getLogger("majorant.compiling").info("Compiling the search, once for this machine")
        return loaded

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk costs the next process time, and this one nothing
            super().save_overload(sig, data)


def _fingerprint(module: str) -> bytes:
    """A digest of a module and of all that it imports from its own package, directly or not."""
    modules = [module]
    for name in modules:
        modules += [imported for imported in _read(name)[1] if imported not in modules]
    return hashlib.sha256(b"".join(_read(name)[0] for name in modules)).digest()


@functools.cache
def _read(module: str) -> tuple[bytes, list[str]]:
    """A loaded module's source, and the modules of its own package that it imports at its top."""
    source = Path(sys.modules[module].__file__ or "").read_bytes()
    names = set()
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.ImportFrom) and statement.module:
            for alias in statement.names:
                submodule = f"{statement.module}.{alias.name}"
                names.add(submodule if submodule in sys.modules else statement.module)
    package = module.partition(".")[0]
    return source, sorted(name for name in names if name.partition(".")[0] == package and name in sys.modules)
