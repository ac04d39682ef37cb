"""Taking the inner loops out of a signal's reversals with vector instructions, ahead of the full count."""

import math

from .._base.arrays import Floats
from .._base.jit import double, inlined, inner_kernel, integer, vector_kernel
from .duty import Duty
from .memory import Counter
from .powers import exp2, log2
from .simd import LANES, closing_bits, first_bits, pack, short_bits

_WORTH_STRIPPING = 16


@inlined
def _strip_once(points: Floats, size: int, limit: float, kept: Floats, counter: Counter, loops: int) -> int:
    """Move each pair that lies between its neighbours to the loops, and the rest to `kept`; how many."""
    kept[0] = points[0]
    end, found, carried = 1, 0, 0
    for start in range(1, size, LANES):
        closes = closing_bits(points, start) & short_bits(points, start, limit) & first_bits(size - 2 - start)
        stays = ~(closes | closes << 1 | carried) & first_bits(size - start)
        carried = closes >> (LANES - 1) & 1
        pack(points, start + 1, closes, counter.second, loops + found)
        found += pack(points, start, closes, counter.first, loops + found)
        end += pack(points, start, stays, kept, end)
    return found


@vector_kernel
def _condense(first: Floats, second: Floats, weights: Floats, sides: int) -> int:
    """Put first two loops with the sums of range^4, ^7, ^10 and ^13 of all (Gauss's rule); their number.

    With two `sides`, each comes twice, with the spread of the means. Small loops on the crests of a slow wave
    do far more harm than at their average mean.
    """
    m0 = m1 = m2 = m3 = mean0 = mean1 = square = 0.0
    for i in range(len(first)):
        span, mean = double(abs(first[i] - second[i])), double(0.5 * (first[i] + second[i]))
        x = span * span * span
        term = x * span
        m0, m1, m2, m3 = m0 + term, m1 + term * x, m2 + term * x * x, m3 + term * x * x * x
        mean0, mean1, square = mean0 + term * mean, mean1 + term * x * mean, square + term * mean * mean
    if m0 < 1e-60:
        return 0
    centre, repeats = m1 / m0, weights[0]
    variance = max(m2 / m0 - centre * centre, 1e-8 * centre * centre)
    shift = 0.5 * (m3 / m0 - centre * (3 * m2 / m0 - 2 * centre * centre)) / variance
    reach = math.sqrt(shift * shift + variance)
    spread = (sides - 1) * math.sqrt(max(square / m0 - (mean0 / m0) ** 2, 0.0))
    for k in range(2 * sides):
        step = shift + (reach if k & 1 else -reach)
        span = exp2(log2(max(centre + step, 1e-6 * centre)) / 3)
        mean = (mean0 + (mean1 - centre * mean0) * step / variance) / m0 + (spread if k & 2 else -spread)
        first[k], second[k] = mean + 0.5 * span, mean - 0.5 * span
        weights[k] = repeats * m0 * variance / (variance + step * step) / (span * span) ** 2 / sides
    return 2 * sides


@inner_kernel
def strip_inner_loops(
    duty: Duty, counter: Counter, condensed: bool, limit: float = math.inf, few: int = 2
) -> int:
    """Take most loops out of each segment with vector instructions; their number. Their memory is lost.

    `condensed` leaves two loops for each round of more than a `few`, which do about the same damage. Ranges
    from `limit` up stay, and then the damage must be a close one, so each round leaves four.
    """
    loops = end = start = integer(0)
    sides = 1 + integer(limit < math.inf)
    for segment in range(len(duty.bounds) - 1):
        size = counter.ends[segment + 1] - start
        points, kept, other = counter.reversals[start:], counter.spare, counter.level
        start, earlier = start + size, loops
        while size > _WORTH_STRIPPING:
            found = _strip_once(points, size, limit, kept, counter, loops)
            size -= 2 * found
            points, kept, other = kept, other, kept
            weights, repeats = counter.weight[loops:], duty.segment_repeats[segment]
            if condensed and found > few * sides:
                weights[0] = repeats
                loops += _condense(
                    counter.first[loops : loops + found], counter.second[loops:], weights, sides
                )
            else:
                for i in range(found):
                    weights[i] = repeats
                loops += found
            if 16 * found < size:
                break
        if condensed:
            for loop in range(earlier, loops):
                counter.tip[loop] = segment
        for i in range(size):
            counter.reversals[end + i] = points[i]
        end += size
        counter.ends[segment + 1] = end
    return loops
