"""Each criterion turns a cycle into the reversed uniaxial one that has the same parameter."""

import math
from typing import Any

from ...._base.arrays import Floats
from ...._base.jit import inlined, lean_kernel, vector_kernel
from ...._kernels.powers import exp2, log2
from ...._kernels.strain_life import WALKER, cyclic_strains, solve_two_powers
from .local import (
    AMPLITUDE,
    BROWN_MILLER,
    COUNTED,
    MEAN,
    NORMAL,
    NORMAL_STRAIN,
    PARAMETER,
    STRESS,
    UNIAXIAL_MEAN,
    UNIAXIAL_STRESS,
    within,
)

UNIAXIAL_SHARE = 0.75
"""Of a uniaxial stress, the part that is normal to Brown and Miller's worst plane."""
LEAST_OPENING = 0.05
"""Of the bracket in Fatemi and Socie's parameter."""
_MOST_MEAN = 10.0
"""Times a cycle's amplitudes. Without a limit, noise on a steady stress would do damage."""


@lean_kernel
def uniaxial_factors(rule: Any) -> tuple[float, float]:
    """The parameter of a uniaxial cycle for each unit of its elastic and of its plastic strain."""
    return (1.5 + 0.5 * rule.poisson, 1.75) if rule.kind == BROWN_MILLER else (1 + rule.poisson, 1.5)


@vector_kernel
def equivalent_stresses(rule: Any, size: int, table: Floats) -> None:
    """Findley's τa + k·σn,max or Dang Van's τa + α·p,max, as a reversed uniaxial AMPLITUDE in MPa."""
    weight, to_uniaxial, out = rule.weight, rule.to_uniaxial, table[AMPLITUDE]
    shear, swing, mean = table[COUNTED], table[STRESS], table[MEAN]
    for i in range(size):
        peak = swing[i] + min(mean[i], _MOST_MEAN * (shear[i] + swing[i]))
        out[i] = to_uniaxial * (max(shear[i] + weight * peak, 1e-3 * shear[i]) + 1e-30)


@inlined
def uniaxial_gain(x: float) -> tuple[float, float]:
    """The greatest cos φ·(1 + x + x·sin φ) over the planes of a uniaxial cycle, and its logarithmic slope."""
    sine = 2 * x / (1 + x + math.sqrt((1 + x) * (1 + x) + 8 * x * x))
    level = 1 + x + x * sine
    return math.sqrt(1 - sine * sine) * level, 1 - 1 / level


@vector_kernel
def _uniaxial_stresses(
    curve: Any,
    elastic: float,
    plastic: float,
    weight: float,
    parameter: Floats,
    stress: Floats,
    scratch: Floats,
) -> None:
    """Solve (elastic·s/E + plastic·(s/K')^(1/n'))·gain(weight·s) = parameter. Rows 0 and 1 are scratch.

    The left side is convex in logarithms, so Newton's steps fall steadily from the root without the gain.
    """
    power, size, first, second = 1 / curve.hardening, len(stress), scratch[0], scratch[1]
    a, b = log2(elastic / curve.modulus), log2(plastic) - power * log2(curve.cyclic_strength)
    for i in range(size):
        goal = log2(parameter[i])
        first[i], second[i] = a - goal, b - goal
    solve_two_powers(first, 1.0, second, power, stress)
    for _ in range(3 if weight else 0):
        for i in range(size):
            s = exp2(stress[i])
            one, other = elastic / curve.modulus * s, exp2(b + power * stress[i])
            gain, gain_slope = uniaxial_gain(weight * s)
            slope = (one + power * other) / (one + other) + gain_slope
            stress[i] -= log2((one + other) * gain / parameter[i]) / slope
    for i in range(size):
        stress[i] = exp2(stress[i])


@vector_kernel
def equivalent_strains(rule: Any, curve: Any, size: int, table: Floats) -> None:
    """Fill PARAMETER, and the uniaxial cycle: its strain AMPLITUDE, UNIAXIAL_STRESS and UNIAXIAL_MEAN."""
    weight, is_normal, is_sum = rule.weight, rule.kind == NORMAL_STRAIN, rule.kind == BROWN_MILLER
    counted, normal, swing, steady = table[COUNTED], table[NORMAL], table[STRESS], table[MEAN]
    parameter, strain = table[PARAMETER][:size], table[AMPLITUDE][:size]
    stress, mean = table[UNIAXIAL_STRESS][:size], table[UNIAXIAL_MEAN]
    if is_normal:
        for i in range(size):
            strain[i], parameter[i] = counted[i], counted[i] + 1e-30
        for i in range(size):
            stress[i], mean[i] = swing[i], steady[i]
        # Walker's term has no limit on a plane whose strain is all lateral.
        for i in range(size if curve.mean_rule == WALKER else 0):
            plastic = curve.cyclic_strength * exp2(curve.hardening * log2(strain[i]))
            stress[i] = max(stress[i], 0.5 * min(curve.modulus * strain[i], plastic))
        return
    # The table holds tensor shear, which is half of γ.
    if is_sum:
        for i in range(size):
            parameter[i] = 2 * rule.shear_weight * counted[i] + normal[i] + 1e-30
        limit = 0.99 * min(curve.uts, curve.strength)  # Only a real stress may break the part.
        for i in range(size):
            mean[i] = within(steady[i] * (1 / UNIAXIAL_SHARE), max(limit, abs(steady[i])))
    else:
        for i in range(size):
            opening = max(1 + weight * (steady[i] + swing[i]), LEAST_OPENING)
            parameter[i], mean[i] = 2 * counted[i] * opening + 1e-30, 0.0
    elastic, plastic = uniaxial_factors(rule)
    _uniaxial_stresses(curve, elastic, plastic, 0.5 * weight, parameter, stress, table)
    cyclic_strains(curve, stress, strain)
    for i in range(size):
        strain[i] = strain[i] if stress[i] > 1e-20 else 0.0
