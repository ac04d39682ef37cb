"""The decorator for compiled code, with a disk cache that is safe and always writable."""

import gc
import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core.compiler import Compiler

from .compile_cache import CheckedCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts for compiled code, where they also keep a constant from being a literal, for which numba would
# compile the callee again.
integer: Callable[[Any], int] = cast(Any, np.int64)
unsigned: Callable[[Any], int] = cast(Any, np.uint64)
double: Callable[[Any], float] = cast(Any, np.float64)
flag: Callable[[Any], bool] = cast(Any, np.bool_)

_HERE = Path(__file__)
_SHARED_SOURCES = (_HERE, _HERE.with_name("status.py"), *(_HERE.parent.parent / "_kernels").glob("*.py"))


@cache
def _cache_folder(package: Path) -> str:
    # Numba checks only the file of the outermost function, so a changed callee would leave stale code.
    digest = hashlib.sha256()
    for source in sorted({*package.glob("*.py"), *_SHARED_SOURCES}):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("fe-fatigue", appauthor=False)
    return str(Path(root) / digest.hexdigest()[:16])


class _Compiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        """With no collection of garbage, whose sweeps over numba's many objects find little."""
        was_on = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_on:
                gc.enable()


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher: Any = numba.njit(
        nogil=True, error_model="numpy", no_cfunc_wrapper=True, pipeline_class=_Compiler, **options
    )(function)
    package = Path(str(sys.modules[function.__module__].__file__)).parent
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _cache_folder(package)
    try:
        dispatcher._cache = CheckedCache(function, Path(_cache_folder(package)).name)
    except RuntimeError:
        return cast(Function, dispatcher)  # With no writable folder, each run compiles.
    finally:
        numba.config.CACHE_DIR = users_folder
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """An entry point: compiled on first use, run without the GIL, and kept on disk. It may allocate."""
    return _compiled(function, fastmath=False)


def lean_kernel(function: Function) -> Function:
    """An entry point that cannot allocate, and so keeps no reference counts for threads to contend for."""
    return _compiled(function, fastmath=False, _nrt=False)


def inner_kernel(function: Function) -> Function:
    """As `lean_kernel`, for other kernels to call and never Python."""
    return _compiled(function, fastmath=False, _nrt=False, no_cpython_wrapper=True)


def vector_kernel(function: Function) -> Function:
    """As `inner_kernel`, and free to reorder sums so that loops vectorise. No NaN or infinity may enter."""
    freedoms = {"nnan", "ninf", "nsz", "contract", "reassoc"}
    return _compiled(function, fastmath=freedoms, _nrt=False, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A small `inner_kernel` that melts into the loops which call it."""
    return _compiled(
        function, fastmath={"nsz", "contract"}, _nrt=False, forceinline=True, no_cpython_wrapper=True
    )
