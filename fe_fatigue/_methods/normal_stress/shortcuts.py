"""Quick searches for a large model under strain-life. Each leaves to the next the rows that it doubts."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from ..._base.arrays import Bools, Floats, Ints
from ..._kernels import plain_calls
from ..plan import Chunk, Fields, Plan, spread_out
from ..records import curve_records, fields_of, without_cut_off
from ..stress_state import principal_extremes
from .auto import counts_shear, search_of, signal_fields
from .critical_plane import LONG_HISTORY
from .damage_grid import breaking_mean
from .estimated_search import solve_on_estimates, solve_with_cut_off
from .estimator import can_estimate, estimates_hold

Shortcut = Callable[[Plan, Chunk], tuple[Fields, Bools]]
"""With the rows that it settles."""
_MOST_MISSED = 1.5
"""The full search finds less than this times the damage of a glance, with room to spare."""
_MILD = 0.7
"""Of the tensile strength. Above this elastic stress the material's memory misleads rough counts."""
_UNBROKEN = 0.9
"""Of the mean that breaks the part. Above this local stress some plane may fail statically."""


def solve_by_shortcuts(plan: Plan, chunk: Chunk, in_full: Callable[[Plan, Chunk], Fields]) -> Fields:
    """With two hidden fields that are NaN in the other rows: `_damage_past_glance` and `_is_estimated`."""
    count = len(chunk)
    fields: Fields = {name: np.full(count, np.nan) for name in ("_damage_past_glance", "_is_estimated")}
    is_left = np.ones(count, bool)

    def keep(found: Fields, rows: Ints) -> None:
        fields.update(spread_out({name: found[name] for name in found.keys() - fields.keys()}, rows, count))
        for name, values in found.items():
            fields[name][rows] = values
        is_left[rows] = False

    for shortcut, is_suited in _shortcuts(plan, chunk):
        if len(rows := np.flatnonzero(is_left & is_suited)):
            found, is_settled = shortcut(plan, chunk.take(rows))
            keep({name: values[is_settled] for name, values in found.items()}, rows[is_settled])
    if len(rows := np.flatnonzero(is_left)):
        keep(in_full(plan.at_depth("ordinary"), chunk.take(rows)), rows)
    return fields


def _shortcuts(plan: Plan, chunk: Chunk) -> Iterator[tuple[Shortcut, Bools]]:
    """With the rows that each suits."""
    loading, resistance = plan.history, chunk.resistance
    high, low = principal_extremes(loading.tensors_at(chunk.columns(loading), loading.extreme_samples))
    peaks = np.maximum(high, -low) + abs(resistance.residual_stress)
    if plan.estimates and can_estimate(plan, chunk):
        signals: Floats = (peaks + (chunk.prepared.ratio - 1) * np.minimum(high, -low).clip(0)).max(axis=1)
        curve = curve_records(resistance, plan.settings)[0]
        is_unbroken = plain_calls.notch_stress(curve, signals) < _UNBROKEN * breaking_mean(curve)
        if is_unbroken.any() and estimates_hold(without_cut_off(plan), chunk.take(is_unbroken)):
            yield partial(_on_smooth_curve, solve_on_estimates), is_unbroken
            if plan.settings.endurance_cycles:
                yield solve_with_cut_off, is_unbroken
            return
    if plan.glance and counts_shear(plan, chunk) and loading.cost > LONG_HISTORY:
        yield partial(_on_smooth_curve, _short_search), peaks.max(axis=1) < _MILD * resistance.own_uts


def _on_smooth_curve(search: Shortcut, plan: Plan, chunk: Chunk) -> tuple[Fields, Bools]:
    """Where the curve has a cut-off, this settles only the rows whose cycles together stay under it."""
    fields, is_settled = search(without_cut_off(plan), chunk)
    # No damage at all may be a plateau, as where the mean is compressive on every plane that was tried.
    is_settled &= (fields["status"] == 0) & (fields["damage"] > 0)
    possible = _MOST_MISSED * fields["damage"]
    if cycles := plan.settings.endurance_cycles:
        is_settled &= possible * cycles < plan.history.duty.visit_weights.min()
        fields["damage"], possible = np.zeros((2, len(chunk)))
    return fields | {"_damage_past_glance": possible} if plan.glance else fields, is_settled


def _short_search(plan: Plan, chunk: Chunk) -> tuple[Fields, Bools]:
    search, count = search_of(plan, chunk), len(chunk)
    frames, outcome = search.most_damaged(search.starts(np.arange(count), None), np.zeros(count))
    fields = fields_of(outcome, chunk.resistance) | signal_fields(search, frames, search.variation.phase)
    return fields, np.ones(count, bool)
