"""One varying load and no preload: every node sees the same cycles, times one factor."""

from functools import partial

import numpy as np

from ..._base.arrays import Floats
from ..._base.tensors import as_matrices
from ..._base.threads import on_spare_threads
from ..._kernels.assess import Outcome, new_outcome
from ..._kernels.duty import Duty
from ..._kernels.memory import new_work
from ..._kernels.principal import principal_axes
from ..._kernels.scaled_load import solve_scaled
from ..._materials.curves import Resistance
from ..loading.reduced import without_idle_samples
from ..plan import Chunk, Fields, Plan
from ..records import curve_records, fields_of
from .damage_table import DamageTable, tabulate
from .kernels.signals import capped_ratio
from .shear_weight import ON_PLANES

TIE = 1e-5
"""Solvers write six digits, so a sum of principal stresses this small against the stress has no sign."""
_WORTH_A_TABLE = 3000
_FEW_REVERSALS = 16
_SIGNS = (1.0, -1.0)


def scaled_outcome(duty: Duty, curves: np.ndarray, residual: float, factors: Floats) -> Outcome:
    """For the duty's one load times each factor."""
    outcome = new_outcome(len(factors))
    solve_scaled(duty, np.array([1.0, 0.0]), factors, curves, residual, new_work(duty), outcome)
    return outcome


def turning_duty(plan: Plan) -> Duty:
    return plan.once("reversals", lambda: without_idle_samples(plan.history.duty))


def solve_factors(plan: Plan, curves: np.ndarray, residual: float, factors: Floats) -> Outcome:
    return scaled_outcome(turning_duty(plan), curves, residual, factors)


def tables_for(plan: Plan, resistance: Resistance, rows: int) -> dict[float, DamageTable] | None:
    """A table for each sign of the factor, where that saves time."""
    curves = curve_records(resistance, plan.settings)
    if rows < _WORTH_A_TABLE or plan.history.duty.bounds[-1] <= _FEW_REVERSALS or (curves != curves[0]).any():
        return None
    solve = partial(solve_factors, plan, curves[:1], resistance.residual_stress)
    typical = resistance.uts / np.abs(plan.history.extremes[0]).max()
    tables = on_spare_threads(lambda sign: tabulate(solve, sign * typical, rows // 2), _SIGNS)
    return dict(zip(_SIGNS, tables, strict=True))


def _outcome(plan: Plan, chunk: Chunk, factors: Floats) -> Outcome:
    curves, residual = curve_records(chunk.resistance, plan.settings), chunk.resistance.residual_stress
    if chunk.prepared.tables is None or plan.thorough:
        return solve_factors(plan, curves, residual, factors)
    outcome, left = new_outcome(len(factors)), []
    for sign, table in chunk.prepared.tables.items():
        rows = np.flatnonzero(sign * factors > 0)
        left.append(table.fill(outcome, rows, factors[rows]))
    # Unloaded nodes, and those in rounding noise, are many and alike.
    rows = np.concatenate([*left, np.flatnonzero(factors == 0)])
    if len(rows):
        noise = np.exp(chunk.prepared.tables[1.0].logs[0])
        distinct, which = np.unique(
            np.where(np.abs(factors[rows]) < noise, 0.0, factors[rows]), return_inverse=True
        )
        for field, values in zip(outcome, solve_factors(plan, curves[:1], residual, distinct), strict=True):
            field[rows] = values[which]
    return outcome


def candidate_factors(measure: str, ratio: float, principal: Floats) -> tuple[Floats, Floats]:
    """The factor that each node may have in tension and in compression; the same where the sign is clear."""
    high, middle, low = principal.T
    if measure in ON_PLANES:
        pull, push = high.clip(0), (-low).clip(0)
        high, low = (
            high + (capped_ratio(ratio, pull, push) - 1) * push,
            low - (capped_ratio(ratio, push, pull) - 1) * pull,
        )
        return np.where(high > 0, high, low), np.where(low < 0, low, high)
    if measure == "signed-von-mises":
        size = np.sqrt(((high - middle) ** 2 + (middle - low) ** 2 + (high - low) ** 2) / 2)
        tie_break = high + middle + low
    else:
        size, tie_break = high - low if measure == "signed-tresca" else np.maximum(high, -low), high + low
    return np.where(tie_break >= -TIE * size, size, -size), np.where(tie_break > TIE * size, size, -size)


def solve_one_load(plan: Plan, chunk: Chunk) -> Fields:
    principal, axes = principal_axes(as_matrices(chunk.columns(plan.history)[:, 0]))
    first, second = candidate_factors(plan.settings.stress, chunk.prepared.ratio, principal)
    one = _outcome(plan, chunk, first)
    other = Outcome._make(field.copy() for field in one)
    if len(rows := np.flatnonzero(first != second)):
        for field, values in zip(other, _outcome(plan, chunk.take(rows), second[rows]), strict=True):
            field[rows] = values
    takes_other = (other.damage > one.damage) | (
        (other.damage == one.damage) & (other.utilisation > one.utilisation)
    )
    factor = np.where(takes_other, second, first)
    ends = factor[:, None] * plan.history.extremes[0] + chunk.resistance.residual_stress
    worse = Outcome(
        np.maximum(one.damage, other.damage),
        np.maximum(one.status, other.status),
        np.maximum(one.utilisation, other.utilisation),
        np.maximum(*ends.T),
        np.minimum(*ends.T),
    )
    fields = fields_of(worse, chunk.resistance) | {"_factor": factor}
    if plan.settings.stress in ON_PLANES:
        fields["plane_normal"] = np.where(factor[:, None] > 0, axes[:, 0], axes[:, 2])
    if plan.settings.stress == "auto":
        along, across = np.where(factor > 0, principal[:, ::2].T, principal[:, ::-2].T)
        ratios = capped_ratio(chunk.prepared.ratio, np.abs(along), np.abs(across))
        fields["_ratio"] = np.where(along * across < 0, ratios, 1.0)
        fields["_third_axis"] = np.where(factor[:, None] > 0, axes[:, 2], axes[:, 0])
    return fields
