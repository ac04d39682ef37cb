"""`auto` under several loads: the worse of the normal stress and of a signal that counts shear and phase."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..._base.arrays import Floats
from ..._kernels.assess import EXACT, ROUGH
from ..._kernels.stress_life import AT_LIMIT
from ..._materials.curves import StressCurve
from ..plan import Chunk, Fields, Plan
from ..records import without_cut_off
from .auto_search import LEAST, Search, normal_search
from .climb import Frames, joined
from .critical_plane import solve_critical_plane
from .shear_weight import signal_weights

UTILISATION_POWER = 6.0
"""Puts a change of stress on the scale of one of damage."""
_SAME = 1 + 1e-4
"""The normal stress stands unless the signal beats it by more than rounding."""


def counts_shear(plan: Plan, chunk: Chunk) -> bool:
    """Whether the signal can differ from the normal stress."""
    return bool(chunk.prepared.ratio > 1 and np.ptp(plan.history.extremes, axis=1).any())


def search_of(plan: Plan, chunk: Chunk, scales: Floats | float = 1.0) -> Search:
    """With the cycles weighted by their damage at these `scales` on the loads."""
    return normal_search(plan, chunk).with_shear(chunk.prepared.ratio, chunk.prepared.curve, scales)


def solve_auto(plan: Plan, chunk: Chunk) -> Fields:
    """`plane_normal` is axis 1. The hidden fields hold the rest of the signal that does most damage."""
    fields, count = solve_critical_plane(plan, chunk), len(chunk)
    fields |= {"_ratio": np.ones(count), "_phase": np.ones(count)}
    fields |= {"_third_axis": np.zeros((count, 3)), "_centre": np.zeros(count)}
    if not counts_shear(plan, chunk):
        return fields
    search, curve = search_of(plan, chunk), chunk.resistance.curve
    starts = search.starts(np.arange(count), fields["plane_normal"])
    if isinstance(curve, StressCurve):
        frames = _most_used(search, starts, 1 / fields["safety_factor"])
        outcome = search.outcome(frames, EXACT, at_limit=True)
        is_worse = outcome.utilisation * fields["safety_factor"] > _SAME**0.1
        fields["_normal_safety_factor"] = fields["safety_factor"].copy()
        fields["safety_factor"][is_worse] = 1 / outcome.utilisation[is_worse]
        fields["_signal_safety_factor"] = 1 / (outcome.utilisation + LEAST)
        is_harmless = curve.has_limit & (outcome.utilisation <= AT_LIMIT)
        shown = is_worse & is_harmless & (fields["damage"] == 0)
        _take(fields, search, frames.take(shown), search.variation.phase_at_limit)
        fields["max_stress"][shown], fields["min_stress"][shown] = (
            outcome.highest[shown],
            outcome.lowest[shown],
        )
        starts = joined(starts, frames)
        starts = starts.take(~is_harmless[starts.rows])
    elif plan.settings.endurance_cycles:  # No climb leaves a plateau of no damage.
        smooth = replace(search, plan=without_cut_off(plan))
        starts = joined(starts, smooth.most_damaged(starts, np.zeros(count))[0])
    if len(starts.rows):
        frames, outcome = search.most_damaged(starts, fields["damage"])
        is_worse = outcome.damage > _SAME * fields["damage"][frames.rows]
        fields["status"][frames.rows] = np.maximum(fields["status"][frames.rows], outcome.status)
        rows = frames.rows[is_worse]
        fields["damage"][rows] = outcome.damage[is_worse]
        fields["max_stress"][rows], fields["min_stress"][rows] = (
            outcome.highest[is_worse],
            outcome.lowest[is_worse],
        )
        _take(fields, search, frames.take(is_worse), search.variation.phase)
    return fields


def _most_used(search: Search, starts: Frames, utilisation: Floats) -> Frames:
    def score(limit: float, frames: Frames) -> Floats:
        return UTILISATION_POWER * np.log(search.outcome(frames, limit, at_limit=True).utilisation + LEAST)

    floors = UTILISATION_POWER * np.log(utilisation + LEAST)
    return search.best(partial(score, ROUGH), partial(score, EXACT), starts, floors)


def signal_fields(search: Search, frames: Frames, phases: Floats) -> Fields:
    """What defines the signal of each frame."""
    axes, ratios = search.in_model_axes(frames), search.signals(frames).ratios
    weights = signal_weights(frames.axes[:, 0], frames.axes[:, 2], ratios)
    return {
        "plane_normal": axes[:, 0],
        "_third_axis": axes[:, 2],
        "_ratio": ratios,
        "_phase": phases[frames.rows],
        "_centre": np.einsum("ni,ni->n", weights, search.variation.centre[frames.rows]),
    }


def _take(fields: Fields, search: Search, frames: Frames, phases: Floats) -> None:
    for name, values in signal_fields(search, frames, phases).items():
        fields[name][frames.rows] = values
