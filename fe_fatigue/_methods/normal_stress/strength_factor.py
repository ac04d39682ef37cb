"""The scale for a target damage, for the criteria that count one normal or equivalent stress."""

from functools import partial

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.status import LONGEST_LIFE
from ..._base.tensors import as_matrices
from ..._kernels.assess import EXACT, ROUGH
from ..._kernels.duty import Duty
from ..._kernels.mean_stress import LINE, LINE_WITH_CREDIT, PARABOLA
from ..._kernels.memory import SCRATCH_ROWS, Work, aligned, new_work
from ..._kernels.overload import STATIC_POWER, Target
from ..._kernels.plane_goals import LeastScale
from ..._kernels.plane_search import Effort, new_search_memory, search_planes
from ..._kernels.principal import principal_axes
from ..._kernels.roots import FARTHEST
from ..._kernels.signal_scales import find_one_load_scales, find_signed_scales
from ..._kernels.signed_stress import MEASURES, VON_MISES, short_forms
from ..._materials.curves import StressCurve
from ..._schema.method import StrainLife
from ..plan import Chunk, Fields, Plan
from ..records import curve_records, fields_of, has_jumps
from ..rescaling import solve_scaled
from ..scale_search import search_scales
from ..strength_factor import aim_of, as_factors, rough_guess, target_damage
from .auto import counts_shear, search_of
from .auto_search import Search
from .climb import Frames
from .critical_plane import is_counted_roughly, planes_to_search
from .estimator import can_estimate
from .kernels.trials import scale_trials
from .one_load import candidate_factors, solve_factors, turning_duty
from .shear_weight import ON_PLANES
from .signed import tie_breaks

_FOR_ALL_ROWS = {"tolerance": 1e-5, "width": 1e-5, "margin": 1e-6}
_ON_ESTIMATES = {"tolerance": 3e-3, "width": 1e-3, "margin": 1e-3}
# Each jump is moved down by more than the search can miss, so that the answer lies on its safe side. These
# are shares of a loop's damage at the endurance limit, and of the mean stress that breaks the part.
_MARGINS_ON_A_SIGNAL = (5e-4, 5e-5)
_MARGINS_ON_PLANES, _STRAIN_MARGINS_ON_PLANES = (8e-3, 6e-4), (8e-3, 2e-4)
_PLANE_TOLERANCE, _ROUGH_ERROR, _RIDGE_SLOPE = 0.002, 0.03, 0.4
_UNBREAKABLE, _ANY_DAMAGE = 1e100, 1e-60
_PHASE_ROUNDS, _SAME_PHASE, _SCALE_POWER, _BEFORE_KNEE = 4, 1e-3, 8.0, 1e-3
_NEAR_KNEE = 0.005
"""In ln(scale): more than the error of a safety factor."""


def strength_factors(plan: Plan, chunk: Chunk, fields: Fields) -> Floats:
    """For each row, from its `fields`: 1e20 where no scale uses up the life, and 0 where every scale does."""
    if plan.history.is_one_load:
        curves = curve_records(chunk.resistance, plan.settings)
        if (curves == curves[0]).all():
            return _for_one_load(plan, chunk, curves[:1])
    if plan.estimates:
        if can_estimate(plan, chunk):
            return _by_solving_again(plan, chunk, fields)
        plan = plan.at_depth("ordinary")
    logs = _log_scales(plan, chunk, target_damage(plan), fields, rough_guess(chunk, fields))
    if plan.settings.stress == "auto" and not plan.history.is_one_load and counts_shear(plan, chunk):
        for rows in chunk.resistance.bands(len(chunk)):
            own = {name: values[rows] for name, values in fields.items()}
            logs[rows] = np.minimum(logs[rows], _with_shear(plan, chunk.take(rows), own, logs[rows]))
    return as_factors(logs)


def _by_solving_again(plan: Plan, chunk: Chunk, fields: Fields) -> Floats:
    """A few searches on estimates cost far less than one on counts."""

    def solve(rows: Ints, scales: Floats) -> Fields:
        return solve_scaled(plan, chunk.take(rows), scales)

    aim, guess = aim_of(plan, chunk, _ON_ESTIMATES), rough_guess(chunk, fields)
    return as_factors(search_scales(solve, aim, np.zeros(len(chunk)), fields, guess)[0])


def _margins_on_planes(plan: Plan) -> tuple[float, float]:
    return _STRAIN_MARGINS_ON_PLANES if isinstance(plan.settings, StrainLife) else _MARGINS_ON_PLANES


def _with_shear(plan: Plan, chunk: Chunk, fields: Fields, normal: Floats) -> Floats:
    """ln(scale) for `auto`'s signal, given that for the normal stress."""
    has_limit, curve = has_jumps(chunk.resistance, plan.settings), chunk.resistance.curve
    logs, rows = normal.clip(-FARTHEST, FARTHEST), np.arange(len(chunk))
    for _ in range(_PHASE_ROUNDS):  # The phase factor depends a little on the scale.
        part, guess = chunk.take(rows), logs[rows]
        curves, target = _without_jumps(plan, part, target_damage(plan), has_limit, _margins_on_planes(plan))
        search = search_of(plan, part, np.exp(guess))
        logs[rows] = _least_scales(search, fields["plane_normal"][rows], curves, target, guess, normal[rows])
        moved = search_of(plan, part, np.exp(logs[rows])).variation.phase / search.variation.phase
        if not len(rows := rows[np.abs(moved - 1) > _SAME_PHASE]):
            break
    if isinstance(curve, StressCurve) and curve.below_knee == "haibach-if-exceeded":
        return np.maximum(logs, np.log(fields["_signal_safety_factor"]) - _BEFORE_KNEE)
    return logs


def _least_scales(
    search: Search, normals: Floats, curves: np.ndarray, target: Target, guess: Floats, to_beat: Floats
) -> Floats:
    work, guess = _work_in_one_block(search.duty), guess.copy()

    def scales(limit: float, frames: Frames) -> Floats:
        trials, logs = search.signals(frames), guess[frames.rows]
        limits = np.full(len(logs), limit)
        scale_trials(
            trials, limits, search.duty, search.nodes.columns, curves, target, work, search.memory, logs
        )
        guess[frames.rows] = np.inf
        np.minimum.at(guess, frames.rows, logs)
        return logs

    def score(limit: float, frames: Frames) -> Floats:
        return -_SCALE_POWER * scales(limit, frames)

    starts = search.starts(np.arange(len(guess)), normals)
    best = search.best(
        partial(score, ROUGH), partial(score, EXACT), starts, -_SCALE_POWER * to_beat, is_fine=True
    )
    return scales(EXACT, best)


def _for_one_load(plan: Plan, chunk: Chunk, curve: np.ndarray) -> Floats:
    """All nodes see the same cycles, so one allowable stress for each sign serves them all."""
    resistance, signs = chunk.resistance, np.array([1.0, -1.0])
    typical = 0.3 * resistance.uts / np.abs(plan.history.extremes[0]).max()

    def solve(rows: Ints, scales: Floats) -> Fields:
        factors = typical * signs[rows] * scales
        return fields_of(solve_factors(plan, curve, resistance.residual_stress, factors), resistance)

    aim, known = aim_of(plan, chunk, _FOR_ALL_ROWS), solve(np.arange(2), np.ones(2))
    logs = search_scales(solve, aim, np.zeros(2), known, np.full(2, np.nan))[0]
    in_tension, in_compression = typical * np.exp(logs)
    principal = principal_axes(as_matrices(chunk.columns(plan.history)[:, 0]))[0]
    stress = np.array(candidate_factors(plan.settings.stress, chunk.prepared.ratio, principal))
    allowable = np.where(stress > 0, in_tension, in_compression)
    return (allowable / np.maximum(np.abs(stress), 1e-200)).min(axis=0).clip(max=LONGEST_LIFE)


def _log_scales(plan: Plan, chunk: Chunk, damage: float, fields: Fields, guess: Floats) -> Floats:
    """ln(scale) for each row, from its `fields` at the given loads and a guess of it."""
    curve = chunk.resistance.curve
    logs = _search(plan, chunk, damage, has_jumps(chunk.resistance, plan.settings), guess)
    if isinstance(curve, StressCurve) and curve.below_knee == "haibach-if-exceeded":
        # No plane has damage until a cycle on some plane passes the knee.
        knees = np.log(fields.get("_normal_safety_factor", fields["safety_factor"]))
        if len(rows := np.flatnonzero(logs < knees + _NEAR_KNEE)):
            at_knee = _search(plan, chunk.take(rows), _ANY_DAMAGE, True, knees[rows])
            logs[rows] = np.maximum(logs[rows], at_knee)
    return logs


def _search(plan: Plan, chunk: Chunk, damage: float, has_limit: bool, guess: Floats) -> Floats:
    search, margins = _on_signed_stress, _MARGINS_ON_A_SIGNAL
    if plan.history.is_one_load:
        search = _on_one_load
    elif plan.settings.stress in ON_PLANES:
        search, margins = _on_planes, _margins_on_planes(plan)
    logs = guess.clip(-FARTHEST, FARTHEST)
    for rows in chunk.resistance.bands(len(chunk)):  # One target serves all the rows of a search.
        band, found = chunk.take(rows), logs[rows]
        search(plan, band, *_without_jumps(plan, band, damage, has_limit, margins), found)
        logs[rows] = found
    return logs


def _without_jumps(
    plan: Plan, chunk: Chunk, damage: float, has_limit: bool, margins: tuple[float, float]
) -> tuple[np.ndarray, Target]:
    """The curves carried on past their limit and their strength, and the target that holds those."""
    resistance, method = chunk.resistance, plan.settings
    curves, cut_off, tension = curve_records(resistance, method), 0.0, resistance.uts
    if isinstance(method, StrainLife):
        cut_off, curves["cut_off_damage"] = curves["cut_off_damage"][0], 0.0
    else:
        if has_limit:
            cut_off = 2.0 ** -curves["log_knee_cycles"].max()
            curves["cut_off_amplitude"], curves["slope_below_knee"] = 0.0, curves["slopes"][:, 0]
        if curves["mean_rule"][0] in (LINE, LINE_WITH_CREDIT, PARABOLA):
            tension = min(tension, curves["mean_constant"].min())
    curves["uts"], before_limit, before_breaking = _UNBREAKABLE, 1 - margins[0], 1 - margins[1]
    return curves, Target(
        float(damage),
        float(cut_off * before_limit),
        bool(0 < cut_off * plan.history.duty.visit_weights.min() < damage),
        float(tension * before_breaking),
        float(resistance.uts * before_breaking),
        float(resistance.residual_stress),
        isinstance(method, StrainLife),
    )


def _work_in_one_block(duty: Duty) -> Work:
    work = new_work(duty)
    most_loops = len(work.local) // 16 * 8 + 16  # one for two points of the path, in whole vectors
    width = max(most_loops, work.scratch.shape[1])
    return work._replace(scratch=aligned(SCRATCH_ROWS * width, np.dtype(float)).reshape(SCRATCH_ROWS, width))


def _on_planes(plan: Plan, chunk: Chunk, curves: np.ndarray, target: Target, logs: Floats) -> None:
    duty, nodes, _ = planes_to_search(plan, chunk)
    is_long = is_counted_roughly(plan, chunk, duty)
    # Rough counts mislead so fine a search under stress-life, which tries fewer planes instead.
    rough, is_sparse = is_long and target.is_strain_life, is_long and not target.is_strain_life
    ridge_slope = _RIDGE_SLOPE if target.needs_several_loops else 0.0
    effort = Effort(
        _PLANE_TOLERANCE, rough, is_sparse and len(duty.bounds) == 2, False, _ROUGH_ERROR, ridge_slope
    )
    goal = LeastScale(target, np.full(len(logs), STATIC_POWER), target.residual, logs)
    search_planes(goal, duty, nodes, curves, effort, _work_in_one_block(duty), new_search_memory(duty, nodes))


def _on_signed_stress(plan: Plan, chunk: Chunk, curves: np.ndarray, target: Target, logs: Floats) -> None:
    loading, duty, measure = plan.history, plan.history.duty, MEASURES[plan.settings.stress]
    columns = chunk.columns(loading)
    ties = tie_breaks(loading, columns, loading.tensors_at(columns, loading.extreme_samples))
    columns = np.ascontiguousarray(columns.transpose(0, 2, 1))
    forms = short_forms(duty, columns, ties) if measure == VON_MISES else np.empty((0, 5, 4))
    find_signed_scales(measure, duty, columns, ties, forms, curves, target, _work_in_one_block(duty), logs)


def _on_one_load(plan: Plan, chunk: Chunk, curves: np.ndarray, target: Target, logs: Floats) -> None:
    duty, principal = turning_duty(plan), principal_axes(as_matrices(chunk.columns(plan.history)[:, 0]))[0]
    work, each_sign = _work_in_one_block(duty), np.array([logs, logs])
    for factors, found in zip(
        candidate_factors(plan.settings.stress, chunk.prepared.ratio, principal), each_sign, strict=True
    ):
        find_one_load_scales(duty, np.array([1.0, 0.0]), factors, curves, target, work, found)
    logs[:] = each_sign.min(axis=0)
