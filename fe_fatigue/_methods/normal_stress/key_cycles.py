"""A few cycles that stand for all, each as an ellipse of stress.

A rainflow cycle of one channel gives four moments: its two tips, and its two passes through its mean. For
sines of one frequency, half the chord between the tips and half that between the passes are conjugate radii
of the path's ellipse. A proportional cycle has no width, whatever other cycles do.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._kernels.duty import Duty
from ..loading.duty_cycle import TimeHistory
from ..loading.sparse import own_loads
from ..plan import Plan
from ..stress_state import TO_VECTOR
from ..trace import count_signal
from .kernels.branches import WIDTHS, find_moments

_KEPT = 24
"""Cycles for each channel."""
_SLOPES = (4, 12)
"""They are chosen by their share of the damage on a steep and on a shallow curve."""
_FRAME_CHANNELS, _TENSORS_AT_A_TIME = 3, 50_000
_TO_ELLIPSE = np.array([[[-0.5, 0, 0.5, 0], width, [0.5, 0, 0.5, 0]] for width in WIDTHS])


class Ellipses(NamedTuple):
    tensors: Floats
    """(rows, 6, 3, cycles): of two conjugate radii, and of the centre."""
    counts: Floats
    """(rows or 1, cycles): how many of a pass's cycles each stands for."""


class _Moments(NamedTuple):
    """For each of some histories and kept cycles."""

    samples: Ints
    """(histories, cycles, 8): the samples on each side of the four moments."""
    shares: Floats
    """(histories, cycles, 3, 8): of each sample in the two radii and the centre."""
    counts: Floats


def ellipses_of(plan: Plan, columns: Floats) -> Iterator[tuple[slice, Ellipses]]:
    """For a few of the rows of `columns` at a time."""
    loading = plan.history
    if loading.has_frames:
        for rows in _slices(len(columns), loading.cost + 3 * _FRAME_CHANNELS * _KEPT):
            yield rows, _of_frames(loading, columns[rows])
        return
    factors, counts = plan.once("key cycles", lambda: _of_loads(loading))
    for rows in _slices(len(columns), len(factors)):
        tensors = columns[rows].mT.reshape(-1, columns.shape[1]) @ factors.T
        yield rows, Ellipses(tensors.reshape(-1, 6, 3, counts.size), counts)


def _slices(rows: int, tensors_in_a_row: int) -> list[slice]:
    step = max(_TENSORS_AT_A_TIME // tensors_in_a_row, 1)
    return [slice(start, start + step) for start in range(0, rows, step)]


def _of_loads(loading: TimeHistory) -> tuple[Floats, Floats]:
    """The loads are the channels, so all nodes share these (3 x cycles, columns) factors and counts."""
    duty, unit = loading.duty, np.eye(len(loading.mixing))[None]
    ellipses: list[Floats] = []
    counts: list[Floats] = []
    for span, _ in own_loads(duty):
        is_inside = (span.start <= duty.bounds[duty.visits]) & (duty.bounds[duty.visits] < span.stop)
        own = duty._replace(
            bounds=duty.bounds - span.start,
            visits=duty.visits[is_inside],
            visit_weights=duty.visit_weights[is_inside],
        )
        moments = _key_moments(own, duty.loads[None, :, span])
        samples, shares, found = (field[moments.counts > 0] for field in moments)
        factors = loading.tensors_at(unit, span.start + samples.ravel())[0].reshape(
            *samples.shape, len(unit[0])
        )
        ellipses.append((shares @ factors).swapaxes(0, 1))
        counts.append(found.astype(float))
    if not any(map(len, counts)):  # Each event holds its own loads steady, so the cycles run between them.
        levels = loading.tensors_at(unit, loading.extreme_samples)[0]
        before = np.roll(levels, 1, axis=0)
        ellipses, counts = (
            [np.array([levels - before, 0 * levels, levels + before]) / 2],
            [np.ones(len(levels))],
        )
    return np.concatenate(ellipses, axis=1).reshape(-1, len(loading.mixing)), np.concatenate(counts)[None]


def _of_frames(loading: TimeHistory, columns: Floats) -> Ellipses:
    """A transient has no loads to follow, so each node's channels are the main directions of its stress."""
    tensors = loading.tensors_at(columns, slice(None))
    vectors = (tensors - tensors[:, :1]) @ TO_VECTOR
    channels = np.empty((len(columns), _FRAME_CHANNELS, loading.cost))
    rows = np.arange(len(columns))
    for channel in range(_FRAME_CHANNELS):  # The longest chord, then the longest across it.
        one = vectors[rows, np.einsum("nti,nti->nt", vectors, vectors).argmax(axis=1), None]
        chord = one - vectors[rows, ((vectors - one) ** 2).sum(axis=2).argmax(axis=1), None]
        chord /= np.linalg.norm(chord, axis=2, keepdims=True) + 1e-300
        channels[:, channel] = (vectors * chord).sum(axis=2)
        vectors = vectors - channels[:, channel, :, None] * chord
    spans = np.ptp(channels, axis=2)
    moments = _key_moments(loading.duty, channels * (spans > 1e-4 * spans[:, :1])[..., None])
    kept = moments.counts.any(axis=0)
    samples, shares = moments.samples[:, kept], moments.shares[:, kept]
    ellipses = np.zeros((len(rows), 3, kept.size, 6))
    ellipses[:, :, kept] = (shares @ tensors[rows[:, None, None], samples]).swapaxes(1, 2)
    return Ellipses(np.moveaxis(ellipses, 3, 1), moments.counts)


def _key_moments(duty: Duty, channels: Floats) -> _Moments:
    """Of (histories, channels, samples)."""
    lengths = np.diff(duty.bounds)[duty.visits]
    order = np.arange(lengths.sum()) + np.repeat(
        duty.bounds[duty.visits] - lengths.cumsum() + lengths, lengths
    )
    repeats = np.repeat(duty.visit_weights, lengths)
    # In the order of the visits, from 0 to 1, and single precision, in which like peaks are equal.
    scaled = np.empty((channels.shape[1], len(channels), len(order)), np.float32)
    for channel, values in zip(scaled, channels.swapaxes(0, 1), strict=True):
        above = values - values.min(axis=1, keepdims=True)
        channel[:] = (above / np.maximum(above.max(axis=1, keepdims=True), 1e-300))[:, order]
    each = [_of_channel(duty, scaled, channel, order, repeats) for channel in range(len(scaled))]
    return _Moments(*(np.concatenate(parts, axis=1) for parts in zip(*each, strict=True)))


def _of_channel(duty: Duty, scaled: Floats, channel: int, order: Ints, repeats: Floats) -> _Moments:
    """Each history runs from its highest peak round to it again, so that one count serves them all."""
    histories, length = scaled.shape[1:]
    places = (scaled[channel].argmax(axis=1)[:, None] + np.arange(length + 1)) % length
    joined = scaled.reshape(len(scaled), -1).take(
        (places + length * np.arange(histories)[:, None]).ravel(), 1
    )
    signal, weights = joined[channel].reshape(histories, -1).astype(float), repeats[places].ravel()
    signal[signal[:, 0] == 0] = 1.0  # a steady one
    starts = np.flatnonzero(np.r_[True, weights[1:] != weights[:-1]])
    pieces = duty._replace(
        bounds=np.r_[starts, len(weights)], visits=np.arange(len(starts)), visit_weights=weights[starts]
    )
    signal = signal.ravel()
    counted = count_signal(pieces, signal)
    ranges = np.abs(signal[counted.first] - signal[counted.second])
    loops = np.flatnonzero((ranges > 0) & (counted.first < counted.second))
    tips, ranges = np.column_stack([counted.first[loops], counted.second[loops]]), ranges[loops]
    positions, shapes, measures = (
        np.empty((len(loops), 4)),
        np.empty((len(loops), 4)),
        np.empty(len(loops), int),
    )
    find_moments(joined, signal, tips, positions, measures, shapes)

    owners = tips[:, 1] // (length + 1)
    kept, counts = _thinned(owners, ranges, shapes, counted.weights[loops])
    owners, before = owners[kept], positions[kept].astype(int).clip(max=len(signal) - 2)
    slots = np.arange(len(kept)) - np.searchsorted(owners, owners)
    size = (histories, _KEPT + 2)
    moments = _Moments(np.zeros((*size, 8), int), np.zeros((*size, 3, 8)), np.zeros(size))
    moments.samples[owners, slots] = order[places.ravel()[before[..., None] + np.arange(2)]].reshape(-1, 8)
    between = (positions[kept] - before)[:, None, :, None] * [-1, 1] + [1, 0]
    moments.shares[owners, slots] = (_TO_ELLIPSE[measures[kept], ..., None] * between).reshape(-1, 3, 8)
    moments.counts[owners, slots] = counts
    return moments


def _thinned(owners: Ints, ranges: Floats, shapes: Floats, counts: Floats) -> tuple[Ints, Floats]:
    """About `_KEPT` loops of each owner, in the owners' order, and the count that each then stands for.

    Like loops are merged first, so that an event's repeats are the same as writing it out.
    """
    if not len(owners):
        return owners, counts
    relative = shapes[:, ::-1] / ranges[:, None] ** [1, 2, 2, 2]
    keys = np.vstack([np.round(np.vstack([np.log(ranges), relative.T]), 3), owners])
    order = np.lexsort(keys)
    starts = np.flatnonzero(np.r_[True, np.diff(keys[:, order]).any(axis=0)])
    loops, counts = order[starts], np.add.reduceat(counts[order], starts)
    owners, ranges = owners[loops], ranges[loops]
    # The safety factor is that of the largest cycle, however rare.
    harms = [*(counts * ranges**slope for slope in _SLOPES), ranges ** (2 * _SLOPES[-1])]
    shares = np.mean([harm / np.bincount(owners, harm)[owners] for harm in harms], axis=0) + 1e-200
    chances = np.zeros(len(loops))
    for _ in range(6):  # What the certain ones leave goes to the others.
        is_certain = chances >= 1
        left = (_KEPT - np.bincount(owners, is_certain))[owners]
        rest = np.bincount(owners, shares * ~is_certain)[owners] + 1e-300
        chances = np.where(is_certain, 1.0, np.minimum(shares * left, rest) / rest)
    chances[np.bincount(owners)[owners] <= _KEPT] = 1.0
    running = np.cumsum(chances)
    running += 0.5 - (running - chances)[np.searchsorted(owners, owners)]
    is_kept = (np.floor(running) > np.floor(running - chances)) | (chances >= 1)
    return loops[is_kept], counts[is_kept] / chances[is_kept]
