"""A second process compiles a kernel into the cache."""

import os
import subprocess
import sys

import pytest

from fe_fatigue._base.threads import usable_cores

_SCRIPT = """
from functools import partial
import numpy as np
from fe_fatigue._base import compile_aside as aside
from fe_fatigue._base.threads import limited_to
from fe_fatigue._kernels.principal import _diagonalise as kernel, principal_axes

first_use = partial(principal_axes, np.eye(3)[None])
with limited_to(1):
    aside.compile_aside(kernel, first_use)
print(kernel._cache.writer)
aside.compile_aside(kernel, first_use)
print(bool(kernel._cache.writer))
first_use()
print(len(kernel.stats.cache_hits))
"""


@pytest.mark.skipif(usable_cores() < 2, reason="needs a second core")
def test_the_kernel_is_loaded_and_no_process_starts_on_one_thread_or_a_warm_cache(tmp_path):
    command, environment = [sys.executable, "-c", _SCRIPT], os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    cold, warm = (subprocess.check_output(command, env=environment, text=True).split() for _ in range(2))
    assert cold == ["None", "True", "1"] and warm == ["None", "False", "1"]
