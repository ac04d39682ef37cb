"""Running a module of this package in a process of its own."""

import os
import sys


def module_command(module: str) -> list[str]:
    # -P keeps the user's own scripts in the current folder from shadowing modules.
    return [sys.executable, "-P", "-m", module]


def child_environment() -> dict[str, str]:
    """With this process's imports. Idle threads of OpenBLAS would spin on cores that have work."""
    return os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
