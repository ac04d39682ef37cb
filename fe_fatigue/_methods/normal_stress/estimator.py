"""Damage from tables, within a few per cent and at a small share of the cost of a count."""

from functools import partial

import numpy as np

from ..._base.arrays import Floats
from ..._kernels.assess import Outcome
from ..._schema.method import StrainLife
from ..plan import Chunk, Plan
from ..records import curve_records
from .auto_search import LEAST, Search, normal_search, spread_axes
from .climb import Frames
from .damage_grid import Fade, damage_grid
from .kernels.estimates import LOOPS, estimate_damage
from .kernels.loop_sums import LOADS, MOST_SAMPLES
from .loop_table import loop_table

_PROBES, _FAR_TOO_LOW = 24, 0.12
"""Two estimates of this many that are so far under their counts, in ln(damage), discredit the rest."""
_NO_DAMAGE = 1e-25
_IN_NOISE, _ELSEWHERE = 0.27, 0.15
"""Shares of the range under which loops seldom do harm enough for a second, exact count."""


def can_estimate(plan: Plan, chunk: Chunk | None = None) -> bool:
    """Under strain-life and few loads, where all rows of the chunk have one curve."""
    loading = plan.history
    has_few_loads = not loading.has_frames and 0 < loading.duty.varying <= LOADS
    if not (isinstance(plan.settings, StrainLife) and has_few_loads and loading.cost <= MOST_SAMPLES):
        return False
    return chunk is None or len(curve_records(chunk.resistance, plan.settings)) == 1


class Estimator:
    """For the signals of one search."""

    def __init__(self, search: Search, fade: Fade | None = None) -> None:
        self.search, loads = search, search.duty.varying
        self._table = search.plan.once("loop table", partial(loop_table, search.duty))
        self._grid = damage_grid(search.curves[0], search.chunk.resistance.residual_stress, fade)
        self.small_loop = _IN_NOISE if search.is_steady else _ELSEWHERE
        self._columns = np.zeros((len(search.chunk), LOADS, 6))
        self._columns[:, :loads] = search.nodes.columns[:, :loads]
        self._scratch = np.empty((3, LOOPS), np.float32), np.empty(LOOPS, np.uint32)

    def damage_and_range(self, frames: Frames, blends: bool) -> Floats:
        out, signals = np.zeros((2, len(frames.rows))), self.search.signals(frames)
        estimate_damage(signals, self._columns, self._table, self._grid, blends, *self._scratch, out)
        return out

    def score(self, frames: Frames, blends: bool = False) -> Floats:
        return np.log(self.damage_and_range(frames, blends)[0] + LEAST)

    def counted(self, frames: Frames) -> tuple[Outcome, Floats]:
        """With ln(counted damage / estimate)."""
        estimates, ranges = self.damage_and_range(frames, blends=True)
        outcome = self.search.outcome(frames, self.small_loop * ranges)
        return outcome, np.log((outcome.damage + _NO_DAMAGE) / (estimates + _NO_DAMAGE))


def estimates_hold(plan: Plan, chunk: Chunk) -> bool:
    """By a sample of the rows and planes. They fail where loops pair anew as soon as the mix changes."""
    search = normal_search(plan, chunk.take(np.linspace(0, len(chunk) - 1, _PROBES).astype(int)))
    frames = Frames(np.arange(_PROBES), spread_axes(_PROBES), np.zeros(_PROBES, bool))
    errors = Estimator(search).counted(frames)[1]
    return int((errors > _FAR_TOO_LOW).sum()) < 2
