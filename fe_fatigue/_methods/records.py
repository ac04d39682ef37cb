"""Curves as the records that kernels read, and the kernels' outcome as fields."""

from dataclasses import replace

import numpy as np

from .._base.status import LONGEST_LIFE
from .._kernels.assess import Outcome
from .._kernels.stress_life import AT_LIMIT
from .._materials.curves import Resistance, StressCurve
from .._schema.method import MethodTable, StrainLife, StressLife
from .plan import Fields, Plan
from .strain_records import strain_records
from .stress_records import stress_records


def curve_records(resistance: Resistance, method: MethodTable) -> np.ndarray:
    """One record for all nodes, or one for each where their curves differ."""
    curve = resistance.curve
    if isinstance(curve, StressCurve):
        assert isinstance(method, StressLife)
        return stress_records(curve, resistance, method)
    assert isinstance(method, StrainLife)
    return strain_records(resistance, method)


def has_jumps(resistance: Resistance, method: MethodTable) -> bool:
    """Whether damage jumps where a single cycle crosses an endurance limit."""
    if isinstance(method, StrainLife):
        return method.endurance_cycles is not None
    return isinstance(resistance.curve, StressCurve) and resistance.curve.below_knee == "infinite"


def without_cut_off(plan: Plan) -> Plan:
    """Strain-life with damage that is smooth, as a climb needs it."""
    settings = plan.settings.model_copy(update={"endurance_cycles": None})
    return replace(plan, method=replace(plan.method, settings=settings))


def fields_of(outcome: Outcome, resistance: Resistance) -> Fields:
    """`status` is 0 here but for OUTSIDE_RANGE and STATIC_FAILURE."""
    fields = {
        "damage": outcome.damage,
        "status": outcome.status,
        "max_stress": outcome.highest,
        "min_stress": outcome.lowest,
    }
    if isinstance(resistance.curve, StressCurve):
        fields["safety_factor"] = 1 / np.maximum(outcome.utilisation, 1 / LONGEST_LIFE)
        if resistance.curve.below_knee == "haibach-if-exceeded":
            fields["damage"] = np.where(outcome.utilisation > AT_LIMIT, outcome.damage, 0.0)
    return fields
