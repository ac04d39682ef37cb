"""The search for the worst plane of the normal stress, for either of the goals in `plane_goals.py`."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.jit import flag, inlined, inner_kernel, lean_kernel
from .assess import EXACT, ROUGH, count_loops, damage_of
from .duty import Duty, on_signals, superpose
from .memory import TILE, Work
from .patches import MOST_PATCHES, PATCH, STEEP_TILT, first_round, next_round, normal_of, reach_of
from .plane_goals import LeastScale, MostDamage, Plane, finalists_of, gain_of, rank
from .rainflow import find_reversals

SMALL_LOOP, NEGLIGIBLE = 0.25, 1.5e-4
"""After a rough search, loops under this share of the range keep no memory if they do this little damage."""
_ROUGH_REACH = math.radians(1)


class Effort(NamedTuple):
    tolerance: float
    """The share of the damage, or of the overload, that the search may miss."""
    rough: bool
    """Rank the planes on rough counts."""
    is_sparse: bool
    """Try fewer planes where the stress is nearly plane. One long, steady event makes damage smooth."""
    has_jumps: bool = False
    """Damage jumps where a cycle crosses an endurance limit."""
    rough_error: float = 0.0
    """Rough counts may rank the worst peak this far under another, so such peaks are located to a degree."""
    ridge_slope: float = 0.0
    """Per radian. Where several loops must all pass the limit, the overload has ridges for peaks."""


class Nodes(NamedTuple):
    """Stress as 11 22 12 33 23 13 in each node's own axes, of which the last is the least stressed."""

    columns: Floats
    """(nodes, columns, 6), with a static column of zeros."""
    statics: Floats
    """(nodes, 6): kept apart, so that single precision loses nothing of a small varying stress."""
    spreads: Floats
    """At least the greatest less the least principal value of `statics`."""
    tilts: Floats
    """How far the best plane's normal can lie from the plane of the first two axes; 0 for plane stress."""


class SearchMemory(NamedTuple):
    patches: np.ndarray
    weights: Floats
    signals: Floats
    unit_columns: Floats


def new_search_memory(duty: Duty, nodes: Nodes) -> SearchMemory:
    signals = np.empty((6 if len(duty.loads) > 3 else 0, duty.loads.shape[1]), duty.loads.dtype)
    weights = np.empty(max(nodes.columns.shape[1], 7), duty.loads.dtype)
    return SearchMemory(np.empty(MOST_PATCHES, PATCH), weights, signals, np.zeros((7, 6)))


@inlined
def _signal_of(patch: Any, columns: Floats, static: Floats, weights: Floats) -> float:
    """From an orientation to its signal n·σ·n: fill in each column's weight, and return the static part."""
    x, y, z = normal_of(patch)

    def normal_stress(tensor: Floats) -> float:
        in_plane = tensor[0] * x * x + tensor[1] * y * y + 2 * tensor[2] * x * y
        return in_plane + z * (tensor[3] * z + 2 * tensor[4] * y + 2 * tensor[5] * x)

    for column in range(len(columns)):
        weights[column] = normal_stress(columns[column])
    return normal_stress(static)


@inner_kernel
def fewest_signals(duty: Duty, columns: Floats, tilt: float, memory: SearchMemory) -> tuple[Duty, Floats]:
    """A node's duty and columns, with its stress components in place of the loads where those are more."""
    components = 3 if tilt == 0 else 6
    if len(duty.loads) <= components:  # Of a sparse duty, only those of one event.
        return duty, columns
    for start in range(0, memory.signals.shape[1], TILE // 4):
        for component in range(components):
            for column in range(len(columns)):
                memory.weights[column] = columns[column, component]
            superpose(duty, memory.weights, start, memory.signals[component][start : start + TILE // 4])
    for i in range(6):
        memory.unit_columns[i, i] = i < components
    return on_signals(duty, memory.signals[:components]), memory.unit_columns[: components + 1]


# The damage laws are called from here, because numba optimises a function again at each level above it.
@lean_kernel
def search_planes(
    goal: MostDamage | LeastScale,
    duty: Duty,
    nodes: Nodes,
    curves: Any,
    effort: Effort,
    work: Work,
    memory: SearchMemory,
) -> None:
    """Fill in the `goal` for each node. `curves` holds one record, or one for each node."""
    patches = memory.patches
    for row in range(len(nodes.tilts)):
        curve, tilt = curves[min(row, len(curves) - 1)], nodes.tilts[row]
        own, columns = fewest_signals(duty, nodes.columns[row], tilt, memory)
        rough, is_sparse, is_sound = effort.rough, effort.is_sparse and tilt < STEEP_TILT, True
        todo = first_round(patches, tilt, is_sparse)
        while True:
            reach = reach_of(todo)
            for place in range(todo.start, todo.stop):
                patch, scale = patches[place], math.exp(goal.log_scales[row])
                static = _signal_of(patch, columns, nodes.statics[row], memory.weights)
                offset = scale * static + goal.residual
                limit = EXACT if not rough else ROUGH if reach > 0 else SMALL_LOOP * patch.span
                while True:
                    find_reversals(own, memory.weights, work.counter)
                    count = count_loops(curve, own, work, limit)
                    patch.damage, status, estimated = damage_of(curve, work, count, scale, offset)
                    if reach > 0 or estimated <= NEGLIGIBLE * patch.damage:
                        break
                    limit = EXACT
                patch.span = count.highest - count.lowest
                is_sound &= rank(
                    goal, curve, work, patches, Plane(row, place, todo, count, static, scale, offset, status)
                )
                if reach > 0 and patch.gain == 0:
                    # A large static stress across the plane shifts the mean more than scaling allows for.
                    scale, widened = math.exp(goal.log_scales[row]), 1 / math.cos(2 * reach)
                    offset = scale * (static + nodes.spreads[row] * math.sin(reach) ** 2) + goal.residual
                    damage = damage_of(curve, work, count, scale * widened, offset)[0]
                    bound = Plane(row, place, todo, count, static, scale * widened, offset, status)
                    patch.gain = gain_of(goal, work, bound, damage, patch.damage, widened)
            if reach > 0:
                doubt = effort.rough_error if rough and reach > _ROUGH_REACH else 0.0
                for patch in patches[: todo.stop]:
                    patch.gain = max(patch.gain, 1 + doubt + effort.ridge_slope * reach)
                todo = next_round(patches, todo, effort.tolerance, rough, is_sparse, effort.has_jumps)
                if reach_of(todo) == 0:
                    todo = finalists_of(goal, patches, todo, rough, tilt >= STEEP_TILT)
            elif rough and not is_sound:
                todo, rough = first_round(patches, tilt, is_sparse), flag(False)
            else:
                break
