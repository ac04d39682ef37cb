"""A signal's damage from two tables: a few loops for each mix of the loads, and the damage of one loop."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...._base.arrays import Floats, Ints
from ...._base.jit import inlined, lean_kernel, unsigned, vector_kernel
from .loop_sums import GROUPS, HIGH_POWER, LOW_POWER
from .signals import Signals

LOOPS = 2 * GROUPS
CHORD, CENTRE, LEAN, LOG_COUNT = 0, 3, 6, 8
"""The rows of a mix's loops: half chord and centre in the loads, the two leans, and log2 of the count."""
LEAST_BITS, STEP_BITS, AMPLITUDES = (127 - 12) << 23, 18, 15 * 32 + 1
"""The grid's amplitudes are evenly spaced as the bits of a single: 32 to an octave, from 2^-12."""
MEANS, MEAN_SCALE = 257, 1 / 16
"""Its means are evenly spaced in m/(|m| + a + MEAN_SCALE), from -1 to 1."""
STRESS_STEP, STRESSES = 1 / 128, 1025

_INSIDE = 0.75
"""LOW_POWER and HIGH_POWER are fitted at the largest loop's amplitude, and at this share of it."""
_SINGLE: Any = np.float32
_LEAST, _MIDDLE = _SINGLE(2.0**-12), _SINGLE(0.5 * (MEANS - 1) - 1e-4)
_POWER_OF_TWO = tuple(_SINGLE(np.polyfit(np.linspace(0, 1), np.exp2(np.linspace(0, 1)), 3)))


class LoopTable(NamedTuple):
    """A mix of the loads is a direction. Those that were counted lie in a grid on three faces of a cube."""

    to_direction: Floats
    """(LOADS, LOADS). In these axes the loads are unrelated and equally large."""
    edges: tuple[int, int]
    """The mixes along each edge of a face."""
    largest: Floats
    """(mixes, 3, LOADS): the half chord and the centre of the largest loop, and its place on its face."""
    loops: Floats
    """(mixes, rows, LOOPS)."""


class DamageGrid(NamedTuple):
    """Stresses are in units of the tensile strength."""

    uts: float
    residual: float
    local_stresses: Floats
    """Of a first loading to each STRESS_STEP of elastic stress."""
    logs: Floats
    """(AMPLITUDES x MEANS,): log2 of the damage of a loop of elastic amplitude a about the local mean m."""


@inlined
def _local(local_stresses: Floats, stress: float) -> float:
    place = abs(stress) * (1 / STRESS_STEP)
    before = int(min(place, STRESSES - 2))
    low, high = local_stresses[unsigned(before)], local_stresses[unsigned(before + 1)]
    return math.copysign(low + (place - before) * (high - low), stress)


@inlined
def _dot(row: Floats, x: float, y: float, z: float) -> float:
    return row[0] * x + row[1] * y + row[2] * z


@vector_kernel
def _sum_of_loops(
    loops: Floats, factors: tuple[float, ...], logs: Floats, scratch: Floats, corners: Ints
) -> float:
    """In single precision. Damage is summed against the worst loop's, as it may be far under 1e-38."""
    x, y, z, shift, low, high = factors
    for i in range(LOOPS):
        amplitude = max(abs(x * loops[CHORD, i] + y * loops[CHORD + 1, i] + z * loops[CHORD + 2, i]), _LEAST)
        mean = x * loops[CENTRE, i] + y * loops[CENTRE + 1, i] + z * loops[CENTRE + 2, i]
        mean += shift + low * loops[LEAN, i] + high * loops[LEAN + 1, i]
        down = _SINGLE(np.int32(_SINGLE(amplitude).view(np.int32) - LEAST_BITS)) * _SINGLE(2.0**-STEP_BITS)
        across = _MIDDLE + _MIDDLE * mean / (abs(mean) + amplitude + _SINGLE(MEAN_SCALE))
        row, column = np.floor(min(down, _SINGLE(AMPLITUDES - 2))), np.floor(across)
        scratch[0, i], scratch[1, i] = down - row, across - column
        corners[i] = np.int32(row * _SINGLE(MEANS) + column)
    for i in range(LOOPS):
        corner = logs[corners[i] :]
        above = corner[0] + scratch[1, i] * (corner[1] - corner[0])
        below = corner[MEANS] + scratch[1, i] * (corner[MEANS + 1] - corner[MEANS])
        scratch[2, i] = above + scratch[0, i] * (below - above) + loops[LOG_COUNT, i]
    worst, total = _SINGLE(-900), _SINGLE(0)
    for i in range(LOOPS):
        worst = scratch[2, i] if scratch[2, i] > worst else worst
    worst, (c3, c2, c1, c0) = np.floor(worst), _POWER_OF_TWO
    for i in range(LOOPS):
        power = max(scratch[2, i] - worst, _SINGLE(-100))
        whole = np.floor(power)
        part = power - whole
        total += (c0 + part * (c1 + part * (c2 + part * c3))) * np.int32((np.int32(whole) + 127) << 23).view(
            _SINGLE
        )
    return total * np.int64((np.int64(worst) + 1023) << 52).view(np.float64)


@inlined
def _place_on_edge(tangent: float, mixes: int) -> float:
    """The inverse of `loop_table._tangents`."""
    return (0.5 - 1e-12) * (mixes - 1) * (1 + tangent * (4 - abs(tangent)) / 3)


@lean_kernel
def estimate_damage(
    signals: Signals,
    columns: Floats,
    table: LoopTable,
    grid: DamageGrid,
    blends: bool,
    scratch: Floats,
    corners: Ints,
    out: Floats,
) -> None:
    """Add each signal's damage and range to the two rows of `out`. `columns` is (rows, LOADS, 6).

    The loops are those of the nearest mix, or of the four nearest if it `blends`.
    """
    (rows, cols), turn, local = table.edges, table.to_direction, grid.local_stresses
    for signal in range(len(signals.rows)):
        own, weights, x, y, z = columns[signals.rows[signal]], signals.weights[signal], 0.0, 0.0, 0.0
        for i in range(6):
            x, y, z = x + own[0, i] * weights[i], y + own[1, i] * weights[i], z + own[2, i] * weights[i]
        x, y, z = x * (1 / grid.uts), y * (1 / grid.uts), z * (1 / grid.uts)
        offset = signals.offsets[signal] * (1 / grid.uts) + grid.residual
        u, v, w, face = _dot(turn[0], x, y, z), _dot(turn[1], x, y, z), _dot(turn[2], x, y, z), 0
        if abs(w) > max(abs(u), abs(v)):
            u, v, w, face = w, u, v, 2
        elif abs(v) > abs(u):
            u, v, face = v, u, 1
        per_u = math.copysign(1 / (abs(u) + 1e-300), u)
        v, w = v * per_u, w * per_u
        down, across, length = _place_on_edge(v, rows), _place_on_edge(w, cols), math.sqrt(1 + v * v + w * w)
        for corner in range(4 if blends else 1):
            row, col, share = int(down + 0.5), int(across + 0.5), 1.0
            if blends:
                row, col = int(down) + (corner >> 1), int(across) + (corner & 1)
                share = (1 - abs(down - row)) * (1 - abs(across - col))
            if share <= 0:
                continue
            mix = (face * rows + row) * cols + col
            largest = table.largest[mix]
            half, centre = _dot(largest[0], x, y, z), _dot(largest[1], x, y, z)
            reach = math.copysign(half, centre + offset)
            local_mean = _local(local, centre + offset + reach) - _local(local, reach)
            lost, lost_inside = half - _local(local, half), _INSIDE * half - _local(local, _INSIDE * half)
            low = (lost_inside - lost * _INSIDE**HIGH_POWER) * (
                1 / (_INSIDE**LOW_POWER - _INSIDE**HIGH_POWER)
            )
            # Away from their own mix the loops shrink by the cosine, and the true ones by about half as much.
            gain = 0.5 + 0.5 * length / _dot(largest[2], 1.0, v, w)
            factors = (
                _SINGLE(gain * x),
                _SINGLE(gain * y),
                _SINGLE(gain * z),
                _SINGLE(local_mean - gain * centre),
                _SINGLE(low),
                _SINGLE(lost - low),
            )
            out[0, signal] += share * _sum_of_loops(table.loops[mix], factors, grid.logs, scratch, corners)
            out[1, signal] += share * 2 * abs(half) * grid.uts
