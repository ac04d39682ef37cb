"""A second process that fills the disk cache, since numba compiles one function at a time in each."""

import atexit
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .compile_cache import CheckedCache
from .processes import child_environment, module_command
from .threads import spare_cores

_children: dict[Any, "subprocess.Popen[bytes]"] = {}


def compile_aside(kernel: Any, first_use: Callable[[], object]) -> None:
    """Begin a call that compiles a slow `kernel`, unless that is on disk. If it fails, nothing is lost."""
    cache = kernel._cache
    if kernel in _children or spare_cores() < 2 or not (isinstance(cache, CheckedCache) and cache.is_empty()):
        return
    with suppress(OSError), tempfile.TemporaryFile() as call:
        pickle.dump(first_use, call)
        call.seek(0)
        _children[kernel] = subprocess.Popen(
            module_command(__name__),
            stdin=call,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=child_environment(),
        )


@atexit.register
def _stop_children() -> None:
    for child in _children.values():
        child.kill()
        child.wait()


if __name__ == "__main__":
    pickle.load(sys.stdin.buffer)()
