"""The damage of one loop, tabulated over its amplitude and its mean, for `estimate_damage`."""

import numpy as np

from ..._kernels import plain_calls
from .kernels.estimates import (
    AMPLITUDES,
    LEAST_BITS,
    MEAN_SCALE,
    MEANS,
    STEP_BITS,
    STRESS_STEP,
    STRESSES,
    DamageGrid,
)

_UNBROKEN = 0.98


def damage_grid(curves: np.ndarray, residual: float) -> DamageGrid:
    """For the first of these strain-life curves, carried on past its static strength."""
    curve, uts = curves[0], float(curves[0]["uts"])
    elastic = uts * (LEAST_BITS + (np.arange(AMPLITUDES, dtype=np.int32) << STEP_BITS)).view(
        np.float32
    ).astype(float)
    places, most = np.linspace(-1, 1, MEANS), _UNBROKEN * min(uts, curve["strength"])
    means = (
        np.outer(elastic + MEAN_SCALE * uts, places / (1 - np.abs(places) + 1e-9)).clip(-most, most).ravel()
    )
    stress = plain_calls.notch_stress(curve, elastic)
    strain = plain_calls.cyclic_strain(curve, stress)
    damage = plain_calls.loop_damage(curve, strain.repeat(MEANS), stress.repeat(MEANS), means)
    local = plain_calls.notch_stress(curve, uts * STRESS_STEP * np.arange(STRESSES)) / uts
    return DamageGrid(uts, residual / uts, local, np.log2(damage + 1e-100).astype(np.float32))
