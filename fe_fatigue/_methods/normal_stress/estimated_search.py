"""The search of `auto` and `critical-plane` on estimated damage. Only its finalists are counted."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Bools, Floats
from ..._kernels.assess import EXACT, Outcome
from ..._kernels.patches import STEEP_TILT
from ..plan import Chunk, Fields, Plan
from ..records import fields_of, without_cut_off
from .auto import counts_shear, signal_fields
from .auto_search import LEAST, WIDEST, Search, normal_search
from .climb import Effort, Frames, climb, joined, ranks
from .damage_grid import Fade
from .estimator import Estimator


class _Efforts(NamedTuple):
    on_planes: Effort
    with_shear: Effort
    with_many_peaks: Effort
    blended: Effort | None
    """The last climb, under more than one load."""
    rival: float
    """In ln(damage). A summit this near the best is counted too."""
    borne_out: float
    """The most that a count may differ from its estimate, in ln(damage)."""


_TILTS = (0.0, 0.12, 0.12)
"""The steps of a plane, which gains nothing by a turn about its normal."""
_GLANCE = _Efforts(
    Effort(climbers=2, margin=0.7, tolerance=0.1, finest=1.0, steps=_TILTS),
    Effort(climbers=6, margin=1.3, tolerance=0.06, finest=1.0),
    Effort(climbers=10, margin=2.0, tolerance=0.06, finest=1.0, spread=96),
    blended=None,
    rival=1e-9,
    borne_out=0.15,
)
_FULL = _Efforts(
    Effort(climbers=6, margin=1.5, tolerance=0.005, finest=1.0, steps=_TILTS),
    Effort(climbers=12, margin=1.5, tolerance=0.005, finest=0.5),
    WIDEST,
    blended=Effort(climbers=6, margin=0.2, tolerance=0.004, finest=1.0, steps=(0.25, 0.07, 0.07)),
    rival=0.05,
    borne_out=0.06,
)
_ON_COUNTS = Effort(climbers=4, margin=1.0, tolerance=0.002, finest=0.3)
_FADES = (3, 8)
"""The gentle one draws a climb from afar, and the steep one parts the summits of single loops."""
_NEAR_SUMMITS = 0.7
"""In ln(damage): the most that a faded estimate is taken to be out."""
_DISTANT = 0.04
"""Two summits are one if their signals differ by less than this share."""
_SAME = 1e-3
"""A signal that scores this near the normal stress is taken to be that."""


class _Summits(NamedTuple):
    estimator: Estimator
    frames: Frames
    scores: Floats

    def take(self, which: np.ndarray) -> "_Summits":
        return _Summits(self.estimator, self.frames.take(which), self.scores[which])


def solve_on_estimates(plan: Plan, chunk: Chunk) -> tuple[Fields, Bools]:
    """With the rows whose counts bear the estimates out. The plan's curve has no cut-off."""
    efforts = _GLANCE if plan.glance else _FULL
    found, best = _summits(_searches(plan, chunk), efforts)
    counted, is_settled = [], np.ones(len(chunk), bool)
    for estimator, frames, _ in (_distinct(each, best - efforts.rival) for each in found):
        outcome, errors = estimator.counted(frames)
        is_settled[frames.rows[(np.abs(errors) > efforts.borne_out) | (outcome.status > 0)]] = False
        counted.append((estimator.search, frames, outcome))
    return _worst_of(counted, chunk), is_settled


def solve_with_cut_off(plan: Plan, chunk: Chunk) -> tuple[Fields, Bools]:
    """Damage jumps, so counts carry on from the summits of estimates that fade at the cut-off."""
    cut_off, searches = 1 / plan.settings.endurance_cycles, _searches(without_cut_off(plan), chunk)
    gentle, steep = (_summits(searches, _FULL, Fade(cut_off, power)) for power in _FADES)
    is_harmless = gentle[1] + _NEAR_SUMMITS < np.log(cut_off * plan.history.duty.visit_weights.min())
    counted, best = [], np.where(is_harmless, np.inf, np.log(LEAST))
    for place, smooth in enumerate(searches):
        search = replace(smooth, plan=plan)
        starts = joined(
            *(_distinct(found[place], top - _NEAR_SUMMITS).frames for found, top in (gentle, steep))
        )
        frames, scores = climb(partial(_counted_score, search, Estimator(smooth)), starts, best, _ON_COUNTS)
        np.maximum.at(best, frames.rows, scores)
        frames = frames.take(ranks(frames.rows, scores) == 0)
        counted.append((search, frames, search.outcome(frames, EXACT)))
    fields = _worst_of(counted, chunk)
    is_borne_out = np.where(is_harmless, fields["damage"] == 0, best > gentle[1] - _NEAR_SUMMITS)
    return fields, is_borne_out & (fields["status"] == 0)


def _counted_score(search: Search, estimator: Estimator, frames: Frames) -> Floats:
    ranges = estimator.damage_and_range(frames, blends=False)[1]
    return np.log(search.outcome(frames, estimator.small_loop * ranges).damage + LEAST)


def _searches(plan: Plan, chunk: Chunk) -> list[Search]:
    plain, prepared = normal_search(plan, chunk), chunk.prepared
    return [plain, plain.with_shear(prepared.ratio, prepared.curve)] if counts_shear(plan, chunk) else [plain]


def _summits(
    searches: list[Search], efforts: _Efforts, fade: Fade | None = None
) -> tuple[list[_Summits], Floats]:
    """Of each search, and the best score of each row."""
    plain = searches[0]
    best = np.full(len(plain.chunk), np.log(LEAST))
    found = [_climbed(Estimator(plain, fade), _planes(plain), best, efforts.on_planes)]
    for search in searches[1:]:
        _, frames, scores = found[0]
        normals = plain.in_model_axes(frames.take(ranks(frames.rows, scores) == 0))[:, 0]
        effort = efforts.with_many_peaks if search.has_many_peaks else efforts.with_shear
        normal, starts = best.copy(), search.starts(np.arange(len(best)), normals, effort)
        summits = _climbed(Estimator(search, fade), starts, best, effort)
        found.append(summits.take(np.abs(summits.scores - normal[summits.frames.rows]) > _SAME))
        best = np.where(best - normal > _SAME, best, normal)
    if efforts.blended and plain.duty.varying > 1 and not fade:
        found = [_distinct(each, best - efforts.blended.margin) for each in found]
        best[:] = np.log(LEAST)
        fine = efforts.blended._replace(steps=(0.0, *efforts.blended.steps[1:])), efforts.blended
        found = [
            _climbed(each.estimator, each.frames, best, own, True)
            for each, own in zip(found, fine, strict=False)
        ]
    return found, best


def _climbed(
    estimator: Estimator, starts: Frames, best: Floats, effort: Effort, blends: bool = False
) -> _Summits:
    """Raises each row's `best` score."""
    frames, scores = climb(partial(estimator.score, blends=blends), starts, best, effort)
    np.maximum.at(best, frames.rows, scores)
    return _Summits(estimator, frames, scores)


def _planes(search: Search) -> Frames:
    """Eight about the least stressed axis, and where the stress is not nearly plane 24 more that tilt."""
    pairs = [(azimuth, tilt) for tilt in range(-2, 3) for azimuth in range(0, 8, max(abs(tilt), 1))]
    azimuths, tilts = np.pi * (np.array(pairs) / [8, 5]).T
    across = np.column_stack([-np.sin(azimuths), np.cos(azimuths), 0 * tilts])
    normals = np.cos(tilts)[:, None] * np.cross(across, [0, 0, 1]) + np.sin(tilts)[:, None] * [0, 0, 1]
    rows, which = np.nonzero((search.nodes.tilts[:, None] >= STEEP_TILT) | (tilts == 0))
    axes = np.stack([normals, across, np.cross(normals, across)], axis=1)
    return Frames(rows, axes[which], np.zeros(len(rows), bool))


def _distinct(summits: _Summits, least: Floats) -> _Summits:
    """Those above their row's `least` score. Climbs often end on one summit, or on its mirror image."""
    summits = summits.take(summits.scores > least[summits.frames.rows])
    summits = summits.take(np.lexsort((-summits.scores, summits.frames.rows)))
    rows, search = summits.frames.rows, summits.estimator.search
    signals = search.signals(summits.frames)
    mixes = np.einsum("nki,ni->nk", search.nodes.columns[rows], signals.weights)
    sizes, mixes[:, -1] = np.linalg.norm(mixes, axis=1), signals.offsets
    is_kept, later = np.ones(len(rows), bool), np.arange(len(rows))
    for back in range(1, len(rows)):
        later = later[is_kept[later] & (later >= back) & (rows[later] == rows[later - back])]
        if not len(later):
            break
        is_kept[later] = np.linalg.norm(mixes[later] - mixes[later - back], axis=1) > _DISTANT * sizes[later]
    return summits.take(is_kept)


def _worst_of(counted: list[tuple[Search, Frames, Outcome]], chunk: Chunk) -> Fields:
    """Of equal damages, the first search's stands."""
    parts = [
        fields_of(outcome, chunk.resistance)
        | signal_fields(search, frames, search.variation.phase)
        | {"rows": frames.rows}
        for search, frames, outcome in counted
    ]
    fields = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    rows = fields.pop("rows")
    order = np.lexsort((-fields["damage"], rows))
    worst = order[np.searchsorted(rows[order], np.arange(len(chunk)))]
    assert (rows[worst] == np.arange(len(chunk))).all()
    is_auto = counted[0][0].plan.settings.stress == "auto"
    own = {name: values[worst] for name, values in fields.items() if is_auto or not name.startswith("_")}
    return own | {"_is_estimated": np.ones(len(chunk))}
