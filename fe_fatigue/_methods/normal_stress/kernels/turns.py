"""One round of a climb, for many sets of three axes: a step each way about each axis, then to the summit."""

import math

from ...._base.arrays import Floats
from ...._base.jit import inlined, lean_kernel

SIDES = 6
SHRINKING = 0.4
"""The least share of a step that the next one has."""
_STEEPEST_FALL = -5.0


@inlined
def _turn(axes: Floats, about: int, cosine: float, sine: float, out: Floats) -> None:
    i, j = (about + 1) % 3, (about + 2) % 3
    for k in range(3):
        one, other = axes[i, k], axes[j, k]
        out[about, k], out[i, k], out[j, k] = (
            axes[about, k],
            cosine * one + sine * other,
            cosine * other - sine * one,
        )


@lean_kernel
def step_aside(axes: Floats, steps: Floats, beside: Floats) -> None:
    """Fill `beside` with SIDES frames for each of the `axes`."""
    for frame in range(len(axes)):
        for about in range(3):
            cosine, sine = math.cos(steps[frame, about]), math.sin(steps[frame, about])
            for side in range(2):
                _turn(
                    axes[frame],
                    about,
                    cosine,
                    -sine if side else sine,
                    beside[SIDES * frame + 2 * about + side],
                )


@lean_kernel
def turn_to_summits(axes: Floats, steps: Floats, gains: Floats) -> None:
    """Turn to the top of the sines of 2θ through the `gains` at the sides, and set the steps that follow."""
    for frame in range(len(axes)):
        for about in range(3):
            step = steps[frame, about]
            ahead = max(gains[frame, 2 * about], _STEEPEST_FALL)
            behind = max(gains[frame, 2 * about + 1], _STEEPEST_FALL)
            slope, bend = (ahead - behind) * math.tan(step), 1e-12 - (ahead + behind)
            angle = min(max(0.5 * math.atan2(slope, bend), -2 * step), 2 * step)
            _turn(axes[frame], about, math.cos(angle), math.sin(angle), axes[frame])
            steps[frame, about] = min(max(abs(angle), SHRINKING * step), step)
