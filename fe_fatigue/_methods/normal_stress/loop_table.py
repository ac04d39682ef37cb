"""Under up to three loads, every signal is one mix of them. So each mix is counted once, for all nodes."""

import itertools
from functools import partial

import numpy as np

from ..._base.arrays import Floats
from ..._base.threads import on_spare_threads
from ..._kernels.duty import Duty
from ..._kernels.memory import new_counter
from ..loading.covariance import covariance_within_segments, root_between_segments, segment_means
from ..loading.sparse import dense
from .kernels import loop_sums as at
from .kernels.estimates import LoopTable
from .kernels.loop_sums import LOADS, count_mixes, new_sorting

_ALONG_AN_EDGE = 17
"""Mixes, which are then 5.6° apart."""
_PARTS = 4


def loop_table(duty: Duty) -> LoopTable:
    """A mix and its negative have the same loops, so a face for each load covers them all."""
    duty = dense(duty)
    count = len(duty.loads)
    edges = (_ALONG_AN_EDGE if count > 1 else 1, _ALONG_AN_EDGE if count > 2 else 1)
    on_face = np.array([(1.0, *pair) for pair in itertools.product(*map(_tangents, edges))])
    on_face /= np.linalg.norm(on_face, axis=1, keepdims=True)
    directions = np.concatenate([on_face[:, order] for order in ([0, 1, 2], [1, 0, 2], [1, 2, 0])[:count]])
    to_direction = _root_of_covariance(duty)
    mixes = np.ascontiguousarray(np.linalg.solve(to_direction, directions.T).T, np.float32)
    loads = np.zeros((LOADS, duty.loads.shape[1]), np.float32)
    loads[:count] = duty.loads
    in_double = duty._replace(loads=np.empty((0, 0)))
    parts = on_spare_threads(
        partial(_counted, in_double, loads), np.array_split(mixes, min(len(mixes), _PARTS))
    )
    largest, loops = map(np.concatenate, zip(*parts, strict=True))
    places = np.tile(on_face, (count, 1))[:, None]
    return LoopTable(to_direction, edges, np.concatenate([largest, places], axis=1), loops)


def _tangents(count: int) -> Floats:
    """Of about evenly spaced angles from -45° to 45°."""
    places = np.linspace(-1, 1, count) * (count > 1)
    return np.copysign(2 - np.sqrt(4 - 3 * np.abs(places)), places)


def _root_of_covariance(duty: Duty) -> Floats:
    """With each segment weighted by its harm, which grows far slower with its repeats than with its size."""
    lengths = np.diff(duty.bounds)
    duty = duty._replace(segment_repeats=(duty.segment_repeats * lengths) ** 0.25 / lengths)
    between, count = root_between_segments(duty, segment_means(duty).T), len(duty.loads)
    covariance = covariance_within_segments(duty) + between.T @ between
    covariance /= covariance.trace()
    root = np.eye(LOADS)
    root[:count, :count] = np.linalg.cholesky(covariance + 1e-6 * np.diag(covariance.diagonal())).T
    return root


def _counted(duty: Duty, loads: Floats, mixes: Floats) -> tuple[Floats, Floats]:
    """For each mix: the half chord and the centre of its largest loop, and its few loops."""
    counter = new_counter(duty)
    ends, sums = np.empty((len(mixes), 2), np.int64), np.zeros((len(mixes), at.GROUPS, at.SUMS))
    count_mixes(duty, loads, mixes, counter, new_sorting(counter), ends, sums)
    return [[0.5, -0.5], [0.5, 0.5]] @ loads.T[ends], _few_loops(sums)


def _few_loops(sums: Floats) -> Floats:
    """Two loops for each group, with its harm on two slopes and three moments of its means (Gauss's rule)."""
    sums = sums.transpose(2, 0, 1)
    is_empty = sums[at.STEEP_HARM] == 0
    sums[: at.MEAN_POWERS, is_empty] = 1.0
    size = (sums[at.STEEP_HARM] / sums[at.SHALLOW_HARM]) ** (1 / (at.STEEP - at.SHALLOW))
    count = sums[at.SHALLOW_HARM] / size**at.SHALLOW * ~is_empty
    mean, square, cube = sums[at.MEAN_POWERS : at.TRAITS] / sums[at.HARM]
    traits, by_mean = np.split(sums[at.TRAITS :] / sums[at.HARM], 2)
    variance = np.maximum(square - mean**2, 1e-8)
    shift = 0.5 * (cube - mean * (3 * square - 2 * mean**2)) / variance
    both = []
    for side in (-1, 1):
        step = shift + side * np.sqrt(shift**2 + variance)
        own = traits + (by_mean - mean * traits) * step / variance
        own[:LOADS] *= size
        logs = np.log2(count * variance / (variance + step**2) + 1e-300) - 1000 * is_empty
        both.append(np.concatenate([own, logs[None]]))
    return np.ascontiguousarray(np.concatenate(both, axis=2).swapaxes(0, 1), np.float32)
