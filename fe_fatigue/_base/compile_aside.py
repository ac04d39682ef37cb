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


def compile_aside(kernel: Any, first_use: Callable[[], object]) -> None:
    """Begin a call that compiles a slow `kernel`, unless that is on disk. If it fails, nothing is lost."""
    cache = kernel._cache
    if spare_cores() < 2 or not isinstance(cache, CheckedCache) or cache.writer or not cache.is_empty():
        return
    with suppress(OSError), tempfile.TemporaryFile() as call:
        pickle.dump(first_use, call)
        call.seek(0)
        cache.writer = subprocess.Popen(
            module_command(__name__),
            stdin=call,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=child_environment(),
        )
        atexit.register(_stop, cache.writer)


def _stop(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    child.wait()


if __name__ == "__main__":
    pickle.load(sys.stdin.buffer)()
