"""The damage of one loop, tabulated over its amplitude and its mean, for `estimate_damage`."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._kernels import plain_calls
from ..._kernels.strain_life import STRAIN_CURVE
from .kernels import estimates as grid
from .kernels.estimates import DamageGrid

_UNBROKEN = 0.98
"""Of the mean stress that breaks the part. Greater means count as this, to keep the jump out."""


class Fade(NamedTuple):
    """Stands in for a cut-off: under it, each loop's damage is times (damage / cut-off)^power."""

    cut_off: float
    power: int


def breaking_mean(curve: np.void) -> float:
    return float(min(curve["uts"], curve["strength"]))


def damage_grid(curve: np.void, residual: float, fade: Fade | None = None) -> DamageGrid:
    """Of a strain-life curve without a cut-off."""
    return _damage_grid(curve.tobytes(), float(residual), fade)


@lru_cache(8)
def _damage_grid(record: bytes, residual: float, fade: Fade | None) -> DamageGrid:
    curve = np.frombuffer(bytearray(record), STRAIN_CURVE)[0]
    uts, most = float(curve["uts"]), _UNBROKEN * breaking_mean(curve)
    bits = grid.LEAST_BITS + (np.arange(grid.AMPLITUDES, dtype=np.int32) << grid.STEP_BITS)
    elastic, places = uts * bits.view(np.float32).astype(float), np.linspace(-1, 1, grid.MEANS)
    means = np.outer(elastic + grid.MEAN_SCALE * uts, places / (1 - np.abs(places) + 1e-9)).clip(-most, most)
    stress = plain_calls.notch_stress(curve, elastic)
    strain = plain_calls.cyclic_strain(curve, stress)
    damage = plain_calls.loop_damage(
        curve, strain.repeat(grid.MEANS), stress.repeat(grid.MEANS), means.ravel()
    )
    logs = np.log2(damage + 1e-100)
    if fade:
        logs += fade.power * np.minimum(logs - math.log2(fade.cut_off), 0)
    local = plain_calls.notch_stress(curve, uts * grid.STRESS_STEP * np.arange(grid.STRESSES)) / uts
    return DamageGrid(uts, residual / uts, local, logs.astype(np.float32))
