"""How much harm a node's cycles do by being out of phase.

A cycle whose stress runs round an ellipse, with von Mises half-axes A and p·A, counts as a straight one of
amplitude A·√(1 + p²): the circumscribed ellipse of Li, Santos and de Freitas (2000). A node's phase factor
is the one factor on all its cycles that gives the same damage as each cycle's own.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._materials.curves import Resistance
from ..._schema.method import MethodTable
from ..plan import Plan
from ..records import curve_records, has_jumps
from ..stress_state import TO_VECTOR
from .key_cycles import Ellipses, ellipses_of
from .screening import damage_of_loops
from .shear_weight import phase_factor

_LOG_STEP = 0.02
_LOG_AMPLITUDES = np.arange(-9, 1, _LOG_STEP)
"""Of the table, against the tensile strength."""
_SLOPE_AT_A_LIMIT, _STEEPEST_CURVE = 100.0, 3.0
_NEWTON_STEPS, _SETTLED = 3, 1e-4


class DamageCurve(NamedTuple):
    """ln(damage) of a reversed cycle of elastic stress. It only weighs cycles against each other."""

    uts: float
    logs: Floats
    has_mean_effect: bool

    def at(self, log_amplitudes: Floats) -> tuple[Floats, Floats]:
        """With its slope."""
        places = (log_amplitudes - math.log(self.uts) - _LOG_AMPLITUDES[0]) * (1 / _LOG_STEP)
        before = places.astype(np.intp).clip(0, len(self.logs) - 2)
        rises = np.diff(self.logs)[before]
        return self.logs[before] + rises * (places - before), rises * (1 / _LOG_STEP)


def damage_curve(resistance: Resistance, settings: MethodTable) -> DamageCurve:
    """Rising all the way: steeply up to an endurance limit, and on past static failure."""
    amplitudes = resistance.uts * np.exp(_LOG_AMPLITUDES)
    damage = damage_of_loops(resistance, curve_records(resistance, settings)[0], amplitudes, 0 * amplitudes)
    is_known = (damage[:-1] > 1e-250) & (damage[1:] < 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = np.diff(np.log(damage)) / _LOG_STEP
    below = _SLOPE_AT_A_LIMIT if has_jumps(resistance, settings) else slopes[is_known.argmax()]
    slopes = np.where(is_known, slopes, np.where(damage[1:] < 1, below, _STEEPEST_CURVE))
    logs = np.r_[0.0, np.cumsum(np.nan_to_num(slopes).clip(1.0, _SLOPE_AT_A_LIMIT))] * _LOG_STEP
    return DamageCurve(resistance.uts, logs, settings.mean_stress != "none")


class Variation(NamedTuple):
    """How each row's stress varies, with its cycles weighted by their damage."""

    phase: Floats
    """The factor on the varying stress, for damage."""
    phase_at_limit: Floats
    """The same for the safety factor, which the largest cycle sets."""
    centre: Floats
    """(rows, 6): the stress about which it varies."""
    moment: Floats
    """(rows, 6, 6): the mean outer product of the cycles' radii, each cycle at unit size."""
    amplitude: Floats


def variation_of(
    plan: Plan, columns: Floats, ratio: float, curve: DamageCurve, scales: Floats | float
) -> Variation:
    """For (rows, columns, 6) of elastic stress, with the weights that its cycles have at these `scales`."""
    scales = np.broadcast_to(scales, len(columns))
    parts = [_weighed(each, ratio, curve, scales[rows]) for rows, each in ellipses_of(plan, columns)]
    return Variation(*map(np.concatenate, zip(*parts, strict=True)))


def _weighed(ellipses: Ellipses, ratio: float, curve: DamageCurve, scales: Floats) -> Variation:
    tensors, counts = ellipses
    radii, centres, rows = tensors[:, :, :2], tensors[:, :, 2], len(tensors)
    vectors = (TO_VECTOR.T @ radii.reshape(rows, 6, -1)).reshape(radii.shape)
    squares = np.einsum("nirc,nirc->rnc", vectors, vectors)
    skew = np.einsum("nic,nic->nc", vectors[:, :, 0], vectors[:, :, 1])
    both = squares[0] + squares[1] + 1e-100
    major = (both + np.sqrt((squares[0] - squares[1]) ** 2 + 4 * skew**2)) / 2
    factors = phase_factor(np.maximum(both / major - 1, 0.0), ratio)
    sizes = amplitudes = np.sqrt(major)
    if curve.has_mean_effect:  # after Smith, Watson and Topper
        tension = np.maximum(centres[:, 0] + centres[:, 1] + centres[:, 2], 0.0)
        sizes = np.sqrt(amplitudes * (amplitudes + tension))
    logs, log_counts = (
        np.log(sizes * scales[:, None]),
        np.log(counts + 1e-300) - 1e5 * (counts == 0),
    )

    def summed(log_factors: Floats) -> tuple[Floats, Floats, Floats]:
        """ln(damage), each cycle's share of it, and the slope."""
        harms, slopes = curve.at(logs + log_factors)
        harms += log_counts
        worst = harms.max(axis=1)
        shares = np.exp(np.maximum(harms - worst[:, None], -100.0))
        total = shares.sum(axis=1)
        shares /= total[:, None]
        return worst + np.log(total), shares, np.einsum("nc,nc->n", shares, slopes)

    own = np.log(factors)
    wanted, shares, _ = summed(own)
    common, most = np.einsum("nc,nc->n", shares, own), own.max(axis=1)
    for _ in range(_NEWTON_STEPS if most.any() else 0):
        damage, _, slope = summed(common[:, None])
        common, before = np.clip(common + (wanted - damage) / slope, 0.0, most), common
        if np.abs(common - before).max() < _SETTLED:
            break
    sizes = sizes * (counts > 0) + 1e-300
    scaled = (radii * np.sqrt(shares / major)[:, None, None]).reshape(rows, 6, -1)
    return Variation(
        np.exp(common),
        (sizes * factors).max(axis=1) / sizes.max(axis=1),
        (centres @ shares[..., None])[..., 0],
        scaled @ scaled.mT,
        np.einsum("nc,nc->n", shares, amplitudes),
    )
