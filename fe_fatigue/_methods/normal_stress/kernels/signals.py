"""From a set of axes to `auto`'s signal. The two rules take arrays in Python, and numbers in kernels."""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from ...._base.arrays import Bools, Floats, Ints
from ...._base.jit import inlined, lean_kernel

Six = tuple[float, float, float, float, float, float]


@register_jitable
def with_shear(first: Any, third: Any, ratio: Any) -> Any:
    """s11 - (r - 1)·s33, in the units of the normal stresses along axes 1 and 3.

    That is 2·√(r - 1)·τ + (2 - r)·σn on a plane between the axes: a linear sum of shear and normal stress
    with the constants of Findley (1959). It is σ in tension and r·τ in torsion.
    """
    return first - (ratio - 1) * third


@register_jitable
def capped_ratio(ratio: float, first: Any, third: Any) -> Any:
    """r, lowered where (r - 1)·s33 would swing more than s11, given the sizes of their swings.

    Otherwise a pulsating compression along axis 3 would count as a pulsating tension.
    """
    return 1 + np.minimum(ratio - 1, first / (third + 1e-6 * first + 1e-300))


class Signals(NamedTuple):
    """Each is weights · (the varying stress of the node in its row) + offset."""

    rows: Ints
    """Equal rows should be neighbours."""
    weights: Floats
    offsets: Floats
    ratios: Floats
    """The r that went into the weights."""


@inlined
def _along(axis: Floats) -> Six:
    x, y, z = axis[0], axis[1], axis[2]
    return x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z


@inlined
def _dot(w: Six, tensor: Floats) -> float:
    direct = w[0] * tensor[0] + w[1] * tensor[1] + w[2] * tensor[2]
    return direct + (w[3] * tensor[3] + w[4] * tensor[4] + w[5] * tensor[5])


@inlined
def _swing(weights: Six, moment: Floats) -> float:
    total = 0.0
    for i in range(6):
        total += weights[i] * _dot(weights, moment[i])
    return math.sqrt(abs(total))


@lean_kernel
def fill_signals(
    axes: Floats,
    has_shear: Bools,
    ratio: float,
    moments: Floats,
    phases: Floats,
    statics: Floats,
    out: Signals,
) -> None:
    """The `axes` and `has_shear` are each signal's. The other arrays are by row."""
    for signal in range(len(axes)):
        row, own, offset = out.rows[signal], 1.0, 0.0
        first, third = _along(axes[signal, 0]), _along(axes[signal, 2])
        if has_shear[signal]:
            own = capped_ratio(ratio, _swing(first, moments[row]), _swing(third, moments[row]))
        for i in range(6):
            weight = with_shear(first[i], third[i], own)
            out.weights[signal, i] = phases[row] * weight
            offset += weight * statics[row, i]
        out.offsets[signal], out.ratios[signal] = offset, own
