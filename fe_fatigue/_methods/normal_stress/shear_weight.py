"""How much shear counts in `auto`: the metal's ratio r = f/t, and the weights of the signal."""

import math

import numpy as np

from ..._base.arrays import Floats
from ..._base.notes import Notes
from ..._base.tensors import normal_weights
from ..._materials.curves import Resistance, StrainCurve
from ..._materials.properties import Properties
from ..._materials.strain_life import KNEE_REVERSALS
from .kernels.signals import with_shear

ON_PLANES = ("auto", "critical-plane")
"""The criteria whose signal is linear in the stress, in the worst orientation."""
DUCTILE_RATIO = math.sqrt(3)
"""Von Mises's f/t."""
TORSION_SHARES = {"nodular-iron": 0.65, "malleable-iron": 0.75, "grey-iron": 0.85, "cast-aluminium": 0.75}
"""t/f of the FKM groups that are not ductile (FKM guideline, 2012)."""
_TRESCA_RATIO = 2.0


def strength_ratio(material: Properties, resistance: Resistance, notes: Notes) -> float:
    """r = f/t, the specimens' reversed limit in tension over that in torsion, from 1 to 2.

    It is 1 where the curve is already one of torsion, so that shear does not count twice.
    """
    if resistance.load == "torsion":
        notes.assume('The curve is one of torsion, so stress = "auto" counts the normal stress alone.')
        return 1.0
    if material.torsion_limit is None:
        share = TORSION_SHARES.get(material.fkm_group or "")
        kind = material.fkm_group if share else f"ductile {material.metal or 'metal'}"
        notes.assume(
            f"No torsion_limit is given, so it is taken as {share or 1 / DUCTILE_RATIO:.3g} of the uniaxial "
            f"limit, as for {kind}."
        )
        return 1 / share if share else DUCTILE_RATIO
    uniaxial = _uniaxial_limit(material, resistance)
    ratio = uniaxial / material.torsion_limit
    kept = min(max(ratio, 1.0), _TRESCA_RATIO)
    if not math.isclose(ratio, kept, rel_tol=1e-3):
        notes.warn(
            f"The torsion_limit of {material.torsion_limit:.4g} MPa is not from half the uniaxial limit up "
            f"to that limit, {uniaxial / 2:.4g} to {uniaxial:.4g} MPa, so {uniaxial / kept:.4g} MPa is used. "
            "Give the shear amplitude at the knee of the specimens' curve, before any factor."
        )
    return kept


def _uniaxial_limit(material: Properties, resistance: Resistance) -> float:
    """In MPa, before any factor: at the knee, or for strain-life at 1e6 cycles."""
    if not isinstance(resistance.curve, StrainCurve):
        return resistance.curve.specimen_limit
    strength, exponent = material.fatigue_strength_coefficient, material.fatigue_strength_exponent
    assert strength and exponent
    return float(strength * KNEE_REVERSALS**exponent)


def signal_weights(first: Floats, third: Floats, ratio: float | Floats) -> Floats:
    """Rows w with w · stress = `auto`'s signal, from the unit axes 1 and 3, each (..., 3)."""
    return with_shear(normal_weights(first), normal_weights(third), np.asarray(ratio)[..., None])


def phase_factor(squared_aspect: Floats | float, ratio: float) -> Floats:
    """√(1 + p²) for an ellipse of aspect p in a ductile metal, falling with r to 1 for a brittle one."""
    return 1 + min((ratio - 1) / (DUCTILE_RATIO - 1), 1.0) * (np.sqrt(1 + squared_aspect) - 1)
