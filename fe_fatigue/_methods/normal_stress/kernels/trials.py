"""Counting many trial signals, each a linear measure of one node's stress."""

from typing import Any

from ...._base.arrays import Floats
from ...._base.jit import double, inner_kernel, lean_kernel
from ...._kernels.assess import EXACT, ROUGH, Outcome, count_loops, damage_of, utilisation_of
from ...._kernels.duty import Duty
from ...._kernels.memory import Work
from ...._kernels.overload import STATIC_POWER, Target, closed
from ...._kernels.plane_search import NEGLIGIBLE, SearchMemory, fewest_signals
from ...._kernels.rainflow import find_reversals
from ...._kernels.roots import new_bracket
from .signals import Signals


@inner_kernel
def _weigh(columns: Floats, weights: Floats, out: Floats) -> None:
    for column in range(len(columns)):
        total = 0.0
        for component in range(6):
            total += columns[column, component] * weights[component]
        out[column] = total


@lean_kernel
def assess_trials(
    trials: Signals,
    limits: Floats,
    duty: Duty,
    columns: Floats,
    curves: Any,
    residual: float,
    with_utilisation: bool,
    work: Work,
    memory: SearchMemory,
    out: Outcome,
) -> None:
    """`limits` are as `count_loops` takes them."""
    own, own_columns, row, one = duty, columns[0], -1, double(1)
    for trial in range(len(trials.rows)):
        if trials.rows[trial] != row:
            row = trials.rows[trial]
            own, own_columns = fewest_signals(duty, columns[row], one, memory)
        curve, offset = curves[min(row, len(curves) - 1)], trials.offsets[trial] + residual
        _weigh(own_columns, trials.weights[trial], memory.weights)
        limit = limits[trial]
        while True:
            find_reversals(own, memory.weights, work.counter)
            count = count_loops(curve, own, work, limit)
            out.damage[trial], out.status[trial], estimated = damage_of(curve, work, count, one, offset)
            if limit == ROUGH or estimated <= NEGLIGIBLE * out.damage[trial]:
                break
            limit = EXACT
        out.highest[trial], out.lowest[trial] = count.highest + offset, count.lowest + offset
        if with_utilisation:
            out.utilisation[trial] = utilisation_of(curve, work, count, one, offset, residual)


@lean_kernel
def scale_trials(
    trials: Signals,
    limits: Floats,
    duty: Duty,
    columns: Floats,
    curves: Any,
    target: Target,
    work: Work,
    memory: SearchMemory,
    logs: Floats,
) -> None:
    """Replace the guesses of ln(scale) in `logs` by those at which each signal meets the target."""
    own, own_columns, row, one = duty, columns[0], -1, double(1)
    for trial in range(len(trials.rows)):
        if trials.rows[trial] != row:
            row = trials.rows[trial]
            own, own_columns = fewest_signals(duty, columns[row], one, memory)
        curve, search = curves[min(row, len(curves) - 1)], new_bracket(logs[trial], STATIC_POWER)
        _weigh(own_columns, trials.weights[trial], memory.weights)
        find_reversals(own, memory.weights, work.counter)
        count = count_loops(curve, own, work, limits[trial])
        logs[trial] = closed(search, curve, target, work, count, one, trials.offsets[trial]).x
