"""Turning sets of three axes, for many nodes at once, until a score is greatest."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Bools, Floats, Ints
from .kernels.turns import SHRINKING, SIDES, step_aside, turn_to_summits


class Frames(NamedTuple):
    """Any number for each node, in the order of the nodes."""

    rows: Ints
    axes: Floats
    """(frames, 3, 3): axes 1, 2 and 3 as rows."""
    has_shear: Bools
    """False for the normal stress along axis 1 alone."""

    def take(self, which: Ints | Bools | slice) -> "Frames":
        return Frames(self.rows[which], self.axes[which], self.has_shear[which])


def joined(*parts: Frames) -> Frames:
    frames = Frames(*map(np.concatenate, zip(*parts, strict=True)))
    return frames.take(np.argsort(frames.rows, kind="stable"))


Score = Callable[[Frames], Floats]
"""On the scale of ln(damage)."""


class Effort(NamedTuple):
    climbers: int
    """The most starts of a node that are followed."""
    margin: float
    """A start that scores this much under the node's best is dropped."""
    tolerance: float
    """A climb ends when a round gains less, ..."""
    finest: float
    """... and its steps are down to this share of the first."""
    rounds: int = 12
    steps: tuple[float, float, float] = (0.5, 0.12, 0.12)
    """In radians about each axis. The signal depends least on turns about the first."""
    spread: int = 0
    """Further starts, with axes that point everywhere, for nodes whose mean stress exceeds their swing."""


def ranks(rows: Ints, scores: Floats) -> Ints:
    """0 for the best of each row, and so on. `rows` are in order."""
    found = np.empty(len(rows), int)
    found[np.lexsort((-scores, rows))] = np.arange(len(rows)) - np.searchsorted(rows, rows)
    return found


def _best_of_row(rows: Ints, scores: Floats, floors: Floats) -> Floats:
    best = floors.copy()
    np.maximum.at(best, rows, scores)
    return best[rows]


def _round(score: Score, frames: Frames, scores: Floats, steps: Floats) -> tuple[Floats, Floats, Floats]:
    """The best axes after one more round, their scores, and the next steps."""
    count = len(scores)
    beside = np.empty((count * SIDES, 3, 3))
    step_aside(frames.axes, steps, beside)
    trials, found = (
        Frames(frames.rows.repeat(SIDES), beside, frames.has_shear.repeat(SIDES)),
        scores.repeat(SIDES),
    )
    moved = slice(None) if steps.all() else np.flatnonzero(steps.repeat(2))
    found[moved] = score(trials.take(moved))
    axes, following = frames.axes.copy(), steps.copy()
    turn_to_summits(axes, following, found.reshape(count, SIDES) - scores[:, None])
    best = score(frames._replace(axes=axes))
    sides = found.reshape(count, SIDES).argmax(axis=1) + SIDES * np.arange(count)
    is_aside = found[sides] > best
    axes[is_aside], best[is_aside] = beside[sides[is_aside]], found[sides[is_aside]]
    stays = best <= scores
    axes[stays], following[stays] = frames.axes[stays], SHRINKING * steps[stays]
    return axes, np.maximum(best, scores), following


def climb(score: Score, starts: Frames, floors: Floats, effort: Effort) -> tuple[Frames, Floats]:
    """The summits from each node's best starts, and their scores. None far under `floors` is followed."""
    scores = score(starts)
    best = _best_of_row(starts.rows, scores, np.full(len(floors), -np.inf))
    is_near = scores > np.maximum(best, floors[starts.rows]) - effort.margin
    kept = np.flatnonzero(is_near | (scores == best))
    kept = kept[ranks(starts.rows[kept], scores[kept]) < np.where(is_near[kept], effort.climbers, 1)]
    frames, scores = starts.take(kept), scores[kept]
    steps, active = np.tile(effort.steps, (len(scores), 1)), np.flatnonzero(is_near[kept])
    for _ in range(effort.rounds):
        if not len(active):
            break
        before = scores[active]
        frames.axes[active], scores[active], steps[active] = _round(
            score, frames.take(active), before, steps[active]
        )
        gains, shares = scores[active] - before, (steps[active] / np.maximum(effort.steps, 1e-9)).max(axis=1)
        behind = (_best_of_row(frames.rows, scores, floors) - scores)[active]
        may_lead = behind <= 2 * gains + 0.2 * effort.margin * shares
        active = active[may_lead & ((gains > effort.tolerance) | (shares > effort.finest))]
    return frames, scores
