"""Solving rows again after a change, and the derivative of their life."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._base.arrays import Bools, Floats
from .._base.status import LONGEST_LIFE, STATIC_DAMAGE
from .plan import Chunk, Fields, Plan

NOT_SCALABLE = 'elastic-plastic results (notch = "none") do not scale with their loads.'
_STEP = 0.01
"""In the logarithm of what is changed."""
_KINK = 2e-3
"""A second difference of ln(life) beyond this may be a plane that the search missed."""


def has_finite_life(damage: Floats) -> Bools:
    return (damage * LONGEST_LIFE > 1) & (damage < STATIC_DAMAGE)


def is_searched_roughly(plan: Plan, fields: Fields) -> bool:
    """Whether the planes behind these fields may miss a little of the damage."""
    return "plane_normal" in fields and "_factor" not in fields and not plan.thorough


def solve_scaled(plan: Plan, chunk: Chunk, scales: Floats) -> Fields:
    """With all the loads of each row times its scale."""
    return plan.method.solve(plan, replace(chunk, scale=chunk.scale * scales))


def life_slopes(
    plan: Plan, chunk: Chunk, solve: Callable[[Plan, Chunk, float], Fields], damage: Floats
) -> Floats:
    """d ln(life) / d ln(factor) by central differences, for rows that have `damage` at a factor of 1.

    Next to an endurance limit or static failure the difference is one-sided, to keep the jump out of it.
    """

    def log_life(damage: Floats) -> Floats:
        return -np.log(np.where((damage > 0) & (damage < STATIC_DAMAGE), damage, np.nan))

    below, above = (solve(plan, chunk, np.exp(step)) for step in (-_STEP, _STEP))
    before, after = log_life(damage) - log_life(below["damage"]), log_life(above["damage"]) - log_life(damage)
    slopes = np.where(np.isnan(before + after), np.fmax(before, after), (before + after) / 2) / _STEP
    doubtful = np.flatnonzero(np.abs(after - before) > _KINK)
    if len(doubtful) and is_searched_roughly(plan, above):
        slopes[doubtful] = life_slopes(
            plan.at_depth("thorough"), chunk.take(doubtful), solve, damage[doubtful]
        )
    return slopes
