"""The criteria that count one normal or equivalent stress."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..._base.compile_aside import compile_aside
from ..._base.notes import Notes
from ..._base.tensors import normal_weights
from ..._kernels.plain_calls import signed_history
from ..._kernels.plane_search import search_planes
from ..._kernels.signed_stress import MEASURES
from ..._materials.curves import Resistance, StressCurve
from ..._materials.properties import Properties
from ..advice import normal_stress_advice
from ..calculation import Calculation
from ..method import Method
from ..plan import QUICK, Chunk, Depth, Fields, Plan
from ..strain_life import StrainLifeMethod
from ..stress_life import StressLifeMethod
from ..trace import Trace, trace_signal
from .auto import solve_auto
from .auto_text import signal_equations
from .critical_plane import LONG_HISTORY, solve_critical_plane
from .damage_table import DamageTable
from .estimator import can_estimate
from .one_load import solve_one_load, tables_for
from .phase import DamageCurve, damage_curve
from .screening import damage_bounds
from .shear_weight import ON_PLANES, signal_weights, strength_ratio
from .shortcuts import solve_by_shortcuts
from .signed import solve_signed_stress, tie_breaks

_COSTLY_COUNT = 15_000
"""In samples. From here, counting the worst nodes twice costs more than a glance saves."""
_LONG_TO_SEND = 200_000
"""In samples. A longer history is not copied to a second process."""


class Prepared(NamedTuple):
    ratio: float
    """f/t for `auto`, and otherwise 1."""
    tables: dict[float, DamageTable] | None = None
    curve: DamageCurve | None = None


class _NormalStress(Method):
    shear_criteria: str

    @property
    def can_screen(self) -> bool:
        return True

    def prepare(
        self, plan: Plan, resistance: Resistance, material: Properties, rows: int, notes: Notes
    ) -> Any:
        ratio = strength_ratio(material, resistance, notes) if self.settings.stress == "auto" else 1.0
        if plan.loading.is_one_load:
            return Prepared(ratio, tables=tables_for(plan, resistance, rows))
        if self.quick_depth(plan) in QUICK and plan.history.cost < _LONG_TO_SEND:
            _compile_plain_search_aside(plan, resistance, material)
        return Prepared(ratio, curve=damage_curve(resistance, self.settings) if ratio > 1 else None)

    def is_tabulated(self, prepared: Any) -> bool:
        return prepared.tables is not None

    def solve(self, plan: Plan, chunk: Chunk) -> Fields:
        if plan.loading.is_one_load:
            return solve_one_load(plan, chunk)
        if not self.searches_planes(plan):
            return solve_signed_stress(plan, chunk)
        in_full = solve_auto if self.settings.stress == "auto" else solve_critical_plane
        return (
            solve_by_shortcuts(plan, chunk, in_full)
            if plan.estimates or plan.glance
            else in_full(plan, chunk)
        )

    def searches_planes(self, plan: Plan) -> bool:
        return self.settings.stress in ON_PLANES and not plan.loading.is_one_load

    def damage_bounds(self, plan: Plan, chunk: Chunk) -> Floats:
        return damage_bounds(plan, chunk)

    def strength_factors(self, plan: Plan, chunk: Chunk, fields: Fields) -> Floats:
        from .strength_factor import strength_factors

        return strength_factors(plan, chunk, fields)

    def advice(self, site: Calculation) -> Iterator[str]:
        return normal_stress_advice(site, self.shear_criteria)

    def trace(self, plan: Plan, chunk: Chunk, fields: Fields) -> Trace:
        signal, curve = _signal(plan, chunk, fields), chunk.resistance.curve
        signal += chunk.resistance.residual_stress
        if "_ratio" not in fields or (fields["_ratio"][0] == 1 and fields.get("_phase", [1])[0] == 1):
            return trace_signal(plan, chunk, signal)
        if (
            isinstance(curve, StressCurve)
            and curve.below_knee == "haibach-if-exceeded"
            and fields["damage"][0]
        ):
            # The largest cycle passed the limit with its own phase factor, which the signal may not show.
            always = replace(chunk.resistance, curve=replace(curve, below_knee="haibach"))
            chunk = replace(chunk, resistance=always)
        return replace(trace_signal(plan, chunk, signal), quantity="elastic stress with shear, MPa")

    def signal_equations(self, site: Calculation) -> list[str]:
        return signal_equations(site) if self.settings.stress == "auto" else []


class NormalStressLife(_NormalStress, StressLifeMethod):
    """The counted stress, corrected for its mean, on an S-N curve."""

    def equations(self, site: Calculation) -> list[str]:
        return [*self.signal_equations(site), *super().equations(site)]


class NormalStrainLife(_NormalStress, StrainLifeMethod):
    """The counted stress through Neuber's or Glinka's rule, on a strain-life curve."""

    def equations(self, site: Calculation) -> list[str]:
        constants, *equations = super().equations(site)
        return [constants, *self.signal_equations(site), *equations]

    @property
    def can_screen(self) -> bool:
        return self.settings.mean_stress != "walker"

    def quick_depth(self, plan: Plan) -> Depth:
        if self.settings.method != "strain-life" or not self.searches_planes(plan):
            return "ordinary"
        is_auto, cost = self.settings.stress == "auto", plan.history.cost
        if self.settings.design_life:  # Only `auto` on a smooth curve has a strength factor by estimates.
            is_smooth = not (self.settings.endurance_cycles or plan.history.lookups)
            return "estimated" if is_auto and is_smooth and can_estimate(plan) else "ordinary"
        if can_estimate(plan):
            return "glance" if is_auto and cost < _COSTLY_COUNT else "estimated"
        return "glance" if is_auto and cost > LONG_HISTORY else "ordinary"


def _compile_plain_search_aside(plan: Plan, resistance: Resistance, material: Properties) -> None:
    """A run on shortcuts needs it last, so on a first run it can compile meanwhile, for one made-up node."""
    stress = np.ones((1, len(plan.loading.cases), 6))
    node = Chunk(stress, resistance.at(np.zeros(1, int)), material, np.ones(1))
    compile_aside(search_planes, partial(solve_critical_plane, replace(plan, _memo={}), node))


def _signal(plan: Plan, chunk: Chunk, fields: Fields) -> Floats:
    loading = plan.history
    if loading.is_one_load:
        return fields["_factor"][0] * loading.duty.loads[0]
    columns = chunk.columns(loading)
    if plan.settings.stress == "auto":
        weights = signal_weights(fields["plane_normal"], fields["_third_axis"], fields["_ratio"])
        plain = loading.tensors_at(columns @ weights.T, slice(None))[0, :, 0]
        plain *= fields["_phase"][0]  # in place, as the history may be long
        plain -= (fields["_phase"][0] - 1) * fields["_centre"][0]
        return plain
    if plan.settings.stress == "critical-plane":
        return loading.tensors_at(columns @ normal_weights(fields["plane_normal"]).T, slice(None))[0, :, 0]
    tensors = np.ascontiguousarray(loading.tensors_at(columns, slice(None))[0].T)
    tie_break = tie_breaks(loading, columns, loading.tensors_at(columns, loading.extreme_samples))[0]
    return signed_history(MEASURES[plan.settings.stress], tensors, tie_break)
