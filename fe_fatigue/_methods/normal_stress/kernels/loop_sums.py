"""Sums over the loops of each mix of the loads, from which a few loops are made that stand for them all."""

import math
from typing import NamedTuple

import numpy as np

from ...._base.arrays import Floats, Ints
from ...._base.jit import flag, inlined, inner_kernel, integer, lean_kernel
from ...._kernels.duty import Duty
from ...._kernels.memory import Count, Counter
from ...._kernels.powers import log2
from ...._kernels.rainflow import close_loops, take_tile

LOADS = 3
GROUPS = 16
_SIZES, _SIZES_IN_AN_OCTAVE, _MEANS = 32, 4, 16
_CLASSES = _SIZES * 2 * _MEANS
"""Of range from the largest loop down, of the sign of the lean, and of mean."""
SHALLOW, STEEP = 5, 11
"""Slopes of a fatigue curve. A loop's harm is its count times its range to such a power."""
LOW_POWER, HIGH_POWER = 2, 6
"""What yielding takes off a branch's stress is taken as a sum of these powers of its range."""
HARM, SHALLOW_HARM, STEEP_HARM, MEAN_POWERS, TRAITS, TRAITS_BY_MEAN, SUMS = 0, 1, 2, 3, 6, 14, 22
"""Places in a group's sums. HARM is on the slope between the two. It weights the rest: three powers of the
mean, the traits, and those times the mean. The traits are half the chord over its size, the centre, and the
leans: how far the material's memory moves the mean stress, for each power, if the largest loop loses 1."""
MOST_SAMPLES = (1 << 29) - 1
"""The bits that a double has over a single. They carry each value's sample through the count."""


@inlined
def _sample_of(value: float) -> int:
    return integer(np.float64(value).view(np.int64) & MOST_SAMPLES)


class Sorting(NamedTuple):
    """Working memory."""

    leans: Floats
    """(path points, 2)."""
    classes: Ints
    """Of each loop."""
    harms: Floats
    """(classes, 2): on the shallow and on the steep slope."""
    groups: Ints
    """Of each class."""


def new_sorting(counter: Counter) -> Sorting:
    points = len(counter.level)
    return Sorting(
        np.empty((points, 2)), np.empty(points, int), np.empty((_CLASSES, 2)), np.empty(_CLASSES, int)
    )


@inner_kernel
def _classify(counter: Counter, count: Count, sorting: Sorting) -> None:
    """Scale the path to ±1 in `counter.heights`, and fill in all of `sorting` but the groups."""
    level, origin, (leans, classes, harms, _) = counter.heights, counter.origin, sorting
    middle, unit = 0.5 * (count.highest + count.lowest), 1 / (count.highest - count.lowest + 1e-30)
    level[0], leans[0, 0], leans[0, 1] = 1.0, -1.0, -1.0
    for point in range(1, count.points):
        level[point] = 2 * unit * (counter.level[point] - middle)
        rise = 0.5 * (level[point] - level[origin[point]])
        leans[point, 0] = leans[origin[point], 0] - 2 * math.copysign(rise**LOW_POWER, rise)
        leans[point, 1] = leans[origin[point], 1] - 2 * math.copysign(rise**HIGH_POWER, rise)
    for own in range(_CLASSES):
        harms[own, 0] = harms[own, 1] = 0.0
    for loop in range(count.loops):
        one, other = counter.tip[loop], origin[counter.tip[loop]]
        size = 0.5 * abs(level[one] - level[other]) + 1e-12
        by_size = min(int(-_SIZES_IN_AN_OCTAVE * log2(size)), _SIZES - 1)
        by_mean = min(int(0.25 * _MEANS * (2 + level[one] + level[other])), _MEANS - 1)
        leans_up = leans[one, 1] + leans[other, 1] > 0
        # To and fro, so that neighbours in the order of the classes are alike.
        by_mean = 2 * _MEANS - 1 - by_mean if leans_up else by_mean
        classes[loop] = own = 2 * _MEANS * by_size + (2 * _MEANS - 1 - by_mean if by_size & 1 else by_mean)
        harms[own, 0] += counter.weight[loop] * size**SHALLOW
        harms[own, 1] += counter.weight[loop] * size**STEEP


@inner_kernel
def _group(harms: Floats, groups: Ints) -> None:
    """Runs of classes, which are short where there is much harm on either slope."""
    shallow = steep = total = passed = 0.0
    for own in range(_CLASSES):
        shallow, steep = shallow + harms[own, 0], steep + harms[own, 1]
    for own in range(_CLASSES):
        harms[own, 0] = math.sqrt(harms[own, 0] * (1 / shallow) + harms[own, 1] * (1 / steep))
        total += harms[own, 0]
    group = 0
    for own in range(_CLASSES):
        if passed > 0 and group < GROUPS - 1 and passed + 0.5 * harms[own, 0] > total / (GROUPS - group):
            group, total, passed = group + 1, total - passed, 0.0
        groups[own], passed = group, passed + harms[own, 0]


@inner_kernel
def _sum_loops(loads: Floats, counter: Counter, loops: int, sorting: Sorting, sums: Floats) -> None:
    level, scaled, leans = counter.level, counter.heights, sorting.leans
    for loop in range(loops):
        one, other = counter.tip[loop], counter.origin[counter.tip[loop]]
        half, mean = 0.5 * (scaled[one] - scaled[other]), 0.5 * (scaled[one] + scaled[other])
        size, own = abs(half) + 1e-12, sums[sorting.groups[sorting.classes[loop]]]
        shallow, step = counter.weight[loop] * size**SHALLOW, size ** ((STEEP - SHALLOW) // 2)
        harm, per_half = shallow * step, math.copysign(1 / size, half)
        own[HARM] += harm
        own[SHALLOW_HARM] += shallow
        own[STEEP_HARM] += harm * step
        own[MEAN_POWERS] += harm * mean
        own[MEAN_POWERS + 1] += harm * mean**2
        own[MEAN_POWERS + 2] += harm * mean**3
        for load in range(LOADS):
            first, second = loads[load, _sample_of(level[one])], loads[load, _sample_of(level[other])]
            chord, centre = 0.5 * harm * per_half * (first - second), 0.5 * harm * (first + second)
            own[TRAITS + load] += chord
            own[TRAITS_BY_MEAN + load] += chord * mean
            own[TRAITS + LOADS + load] += centre
            own[TRAITS_BY_MEAN + LOADS + load] += centre * mean
        for power in range(2):
            lean = 0.5 * harm * (leans[one, power] + leans[other, power])
            own[TRAITS + 2 * LOADS + power] += lean
            own[TRAITS_BY_MEAN + 2 * LOADS + power] += lean * mean


@lean_kernel
def count_mixes(
    duty: Duty, loads: Floats, mixes: Floats, counter: Counter, sorting: Sorting, ends: Ints, sums: Floats
) -> None:
    """Count each of the `mixes` of the (LOADS, samples) `loads`, on the duty's segments and visits.

    `ends` gets the mix's highest and lowest sample, and `sums` (GROUPS, SUMS) its loops.
    """
    signal, bounds = counter.spare, duty.bounds
    for mix in range(len(mixes)):
        x, y, z, end = mixes[mix, 0], mixes[mix, 1], mixes[mix, 2], integer(0)
        for i in range(loads.shape[1]):
            value = np.float64(np.float32(x * loads[0, i] + y * loads[1, i] + z * loads[2, i]))
            signal[i] = np.int64(value.view(np.int64) | i).view(np.float64)
        for segment in range(len(bounds) - 1):
            whole = signal[bounds[segment] : bounds[segment + 1]]
            counter.ends[segment + 1] = end = take_tile(whole, flag(True), flag(True), counter, end)
        count = close_loops(duty, counter, integer(0))
        ends[mix, 0], ends[mix, 1] = _sample_of(count.highest), _sample_of(count.lowest)
        _classify(counter, count, sorting)
        _group(sorting.harms, sorting.groups)
        _sum_loops(loads, counter, count.loops, sorting, sums[mix])
