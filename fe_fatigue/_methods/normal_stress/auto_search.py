"""The axes in which `auto`'s signal does most harm, under several loads."""

from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.tensors import as_matrices, as_rows, normal_weights, von_mises
from ..._kernels.assess import EXACT, ROUGH, Outcome, new_outcome
from ..._kernels.duty import Duty
from ..._kernels.memory import Work, new_work
from ..._kernels.plane_search import SMALL_LOOP, Nodes, SearchMemory, new_search_memory
from ..._kernels.principal import principal_axes
from ..loading.reduced import is_steady
from ..plan import Chunk, Plan
from ..records import curve_records
from ..stress_state import TO_VECTOR
from .climb import Effort, Frames, Score, climb, joined, ranks
from .critical_plane import is_counted_roughly, planes_to_search
from .kernels.signals import Signals, fill_signals
from .kernels.trials import assess_trials
from .phase import DamageCurve, Variation, variation_of

ORDINARY = Effort(climbers=3, margin=0.5, tolerance=0.025, finest=1.0)
UNSTEADY = Effort(climbers=8, margin=1.0, tolerance=0.01, finest=1.0)
"""For long histories with spikes, each of which gives damage a peak of its own."""
WIDE = Effort(climbers=4, margin=1.0, tolerance=0.004, finest=0.3, spread=96)
"""For short histories, and damage that jumps."""
WIDEST = Effort(climbers=20, margin=3.0, tolerance=0.003, finest=0.1, rounds=24, spread=96)
"""For thorough runs, and long histories whose damage has many peaks."""
GLANCE = Effort(climbers=4, margin=1.0, tolerance=0.06, finest=1.0)
WIDE_GLANCE = Effort(climbers=8, margin=1.5, tolerance=0.06, finest=1.0)
WIDEST_GLANCE = Effort(climbers=12, margin=1.5, tolerance=0.06, finest=1.0, spread=96)
"""For rows far from the worst: under steady noise, under any other history, and with many peaks."""
FINE = Effort(climbers=2, margin=0.05, tolerance=5e-4, finest=1.0, steps=(0.1, 0.02, 0.02))
"""The last climb of a thorough search, on exact counts."""
LEAST = 1e-200
_FROM_OWN_ORDER = [0, 1, 3, 2, 4, 5]
_MIXTURES = np.array([[1, 0, 0], [1, 1, 0], [1, -1, 0], [0, 1, 0], [1, 0, 1], [1, 0, -1], [0, 0, 1]])
"""Of the three main directions in which the stress varies."""
_SHORT_HISTORY = 100
_MINOR, _MEAN_EFFECT, _IN_PHASE = 0.1, 0.3, 1.002
_TRUSTED = np.log(1.25)
"""The search is repeated with exact counts if a rough one is out by more."""


@dataclass(frozen=True, eq=False)
class Search:
    """One chunk's signals. Tensors and frames are in each node's `own_axes`."""

    plan: Plan
    chunk: Chunk
    ratio: float
    duty: Duty
    nodes: Nodes
    own_axes: Floats
    variation: Variation

    @cached_property
    def curves(self) -> np.ndarray:
        return curve_records(self.chunk.resistance, self.plan.settings)

    @cached_property
    def memory(self) -> SearchMemory:
        return new_search_memory(self.duty, self.nodes)

    @cached_property
    def work(self) -> Work:
        return new_work(self.duty)

    @property
    def is_rough(self) -> bool:
        return is_counted_roughly(replace(self.plan, thorough=False), self.chunk, self.duty)

    @property
    def is_steady(self) -> bool:
        return self.is_rough and self.plan.once("is steady", lambda: is_steady(self.plan.history.duty))

    @property
    def has_many_peaks(self) -> bool:
        """Of damage over the axes: on a preload, and under several events or blocks."""
        loading = self.plan.history
        least, most = loading.extremes[: loading.duty.varying].T
        return bool(loading.mixing[-1].any() or (least * most > 0).any() or len(loading.duty.bounds) > 2)

    @property
    def effort(self) -> Effort:
        if self.plan.glance:
            return WIDEST_GLANCE if self.has_many_peaks else GLANCE if self.is_steady else WIDE_GLANCE
        if self.plan.thorough or (self.has_many_peaks and self.plan.history.cost > _SHORT_HISTORY):
            return WIDEST
        if self.has_many_peaks or not self.is_rough:
            return WIDE
        return ORDINARY if self.is_steady else UNSTEADY

    def with_shear(self, ratio: float, curve: DamageCurve, scales: Floats | float = 1.0) -> "Search":
        """With the cycles weighted by their damage at these `scales` on the loads."""
        axes, matrices = self.own_axes[:, None], as_matrices(self.chunk.columns(self.plan.history))
        columns = as_rows(axes @ matrices @ axes.swapaxes(2, 3))
        return replace(self, ratio=ratio, variation=variation_of(self.plan, columns, ratio, curve, scales))

    def signals(self, frames: Frames, at_limit: bool = False) -> Signals:
        """With the phase factor that goes with the utilisation if `at_limit`."""
        variation, count = self.variation, len(frames.rows)
        phases = variation.phase_at_limit if at_limit else variation.phase
        statics = phases[:, None] * self.nodes.statics - (phases[:, None] - 1) * variation.centre
        out = Signals(
            np.ascontiguousarray(frames.rows), np.empty((count, 6)), np.empty(count), np.empty(count)
        )
        fill_signals(frames.axes, frames.has_shear, self.ratio, variation.moment, phases, statics, out)
        return out

    def outcome(self, frames: Frames, limits: Floats | float, at_limit: bool = False) -> Outcome:
        """With the utilisation if `at_limit`."""
        out, residual = new_outcome(len(frames.rows)), float(self.chunk.resistance.residual_stress)
        trials = self.signals(frames, at_limit), np.full(len(frames.rows), limits)
        stress = self.duty, self.nodes.columns
        assess_trials(*trials, *stress, self.curves, residual, at_limit, self.work, self.memory, out)
        return out

    def starts(self, rows: Ints, normals: Floats | None, effort: Effort | None = None) -> Frames:
        """The principal axes of the main swings of stress, and axes about the worst plane's `normals`.

        Without those, the normal stress starts from the swings too.
        """
        moment, variation = self.variation.moment[rows], self.variation
        values, vectors = np.linalg.eigh(TO_VECTOR.T @ moment @ TO_VECTOR)
        spreads = np.sqrt(np.maximum(values[:, :2:-1], 1e-12))
        swings = (moment @ TO_VECTOR @ vectors[:, :, :2:-1]).transpose(0, 2, 1) / spreads[..., None]
        effort = effort or self.effort
        is_narrow = effort in (ORDINARY, GLANCE)
        weakest = np.where(_MIXTURES, spreads[:, None], np.inf).min(axis=2)
        places, mixture = np.nonzero(weakest >= _MINOR * spreads[:, :1])
        tensors = np.einsum("nm,nmi->ni", _MIXTURES[mixture], swings[places])
        tensors *= variation.amplitude[rows[places], None]
        means = _MEAN_EFFECT * variation.centre[rows[places]]
        pulls = [means + tensors, means - tensors]
        if not is_narrow:
            even = means * (von_mises(tensors) / (von_mises(means) + LEAST))[:, None]
            pulls += [mean + sign * tensors for mean in (0.01 * means, 4 * means, even) for sign in (1, -1)]
        parts = [_frames(rows[places], principal_axes(as_matrices(pull))[1]) for pull in pulls]
        if effort.spread:
            loaded = rows[von_mises(variation.centre[rows]) > variation.amplitude[rows]]
            axes = spread_axes(effort.spread)
            parts.append(_frames(loaded.repeat(len(axes)), np.tile(axes, (len(loaded), 1, 1))))
        if normals is None:
            return joined(*parts, *(part._replace(has_shear=~part.has_shear) for part in parts))
        about = _frames(
            rows, _axes_about(np.einsum("nij,nj->ni", self.own_axes[rows], normals[rows]), moment)
        )
        is_turning = np.maximum(variation.phase, variation.phase_at_limit)[rows] > _IN_PHASE
        parts += [about, about._replace(has_shear=~about.has_shear).take(is_turning)]
        return joined(*parts)

    def best(
        self, rough: Score, exact: Score, starts: Frames, floors: Floats, is_fine: bool = False
    ) -> Frames:
        """One frame for each row of the starts. `is_fine` ends as a thorough search does."""
        frames, scores = climb(rough if self.is_rough else exact, starts, floors, self.effort)
        if self.plan.thorough or is_fine:
            frames, scores = climb(exact, frames, floors, FINE)
        return frames.take(ranks(frames.rows, scores) == 0)

    def most_damaged(self, starts: Frames, damage: Floats) -> tuple[Frames, Outcome]:
        """`damage` is what each row has to beat."""

        def score(limit: float, frames: Frames) -> Floats:
            return np.log(self.outcome(frames, limit).damage + LEAST)

        floors = np.log(damage + LEAST)
        frames = self.best(partial(score, ROUGH), partial(score, EXACT), starts, floors)
        if self.plan.thorough or not self.is_rough:
            return frames, self.outcome(frames, EXACT)
        rough = self.outcome(frames, ROUGH)
        outcome = self.outcome(frames, SMALL_LOOP * (rough.highest - rough.lowest))
        errors = np.log((outcome.damage + 1e-25) / (rough.damage + 1e-25))
        if len(misled := np.flatnonzero(np.abs(errors) > _TRUSTED)):
            again = starts.take(np.isin(starts.rows, frames.rows[misled]))
            again, scores = climb(partial(score, EXACT), again, floors, ORDINARY)
            again = again.take(ranks(again.rows, scores) == 0)
            for field, values in zip((*frames, *outcome), (*again, *self.outcome(again, EXACT)), strict=True):
                field[misled] = values
        return frames, outcome

    def in_model_axes(self, frames: Frames) -> Floats:
        return frames.axes @ self.own_axes[frames.rows]


@cache
def spread_axes(count: int) -> Floats:
    """(count, 3, 3), which point everywhere. On a large mean stress the best may lie far from any swing."""
    tensors = np.outer(np.arange(1, count + 1), np.sqrt([2, 3, 5, 7, 11, 13])) % 1 - 0.5
    return principal_axes(as_matrices(tensors))[1]


def _frames(rows: Ints, axes: Floats) -> Frames:
    return Frames(rows, axes, np.ones(len(rows), bool))


def _axes_about(first: Floats, moment: Floats) -> Floats:
    """With the third axis along the stress that varies most against that along the first."""
    along = as_matrices(np.einsum("nij,nj->ni", moment, normal_weights(first)))
    onto = first[:, :, None] * first[:, None]
    across = np.eye(3) - onto
    return principal_axes(
        across @ along @ across + (1 + 9 * np.abs(along).max(axis=(1, 2), keepdims=True)) * onto
    )[1]


def normal_search(plan: Plan, chunk: Chunk) -> Search:
    """Of the normal stress alone."""
    duty, nodes, axes = planes_to_search(plan, chunk)
    nodes = nodes._replace(
        columns=nodes.columns.take(_FROM_OWN_ORDER, axis=2),
        statics=nodes.statics.take(_FROM_OWN_ORDER, axis=1),
    )
    ones = np.ones(len(chunk))
    in_phase = Variation(ones, ones, np.zeros((len(chunk), 6)), np.zeros((0, 6, 6)), ones)
    return Search(plan, chunk, 1.0, duty, nodes, axes, in_phase)
