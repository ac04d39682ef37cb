"""Method: all that the analysis, `explain` and the report ask. They never ask which one they have."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._base.charts import Chart
from .._base.notes import Notes
from .._base.status import LONGEST_LIFE, STATIC_DAMAGE, life_of
from .._materials.curves import Resistance
from .._materials.properties import Properties
from .._materials.resistance import Conditions
from .._mesh.model import Loader, SolvedModel
from .._schema.material import Material
from .calculation import Calculation
from .loading.cycles import timeline_of
from .loading.loading import Loading
from .plan import Chunk, Depth, Fields, Plan
from .trace import Trace


class Limit(NamedTuple):
    """What the status OUTSIDE_RANGE means, and what to do about it."""

    cause: str
    remedy: str


@dataclass(frozen=True, eq=False)
class Method(ABC):
    """One object for each [analysis] table. It holds no state, and goes to the workers with the plan."""

    settings: Any

    limit: ClassVar[Limit]
    allows_for_yield: ClassVar[bool] = False
    """Whether an elastic stress above the tensile strength is within the method."""
    amplitude_name: ClassVar[str]
    """The column of `Explanation.cycles` that is read on the curve."""
    symbols: ClassVar[tuple[str, str, str]]
    """In the worksheet: of the stress amplitude, the mean stress and that column."""
    key: ClassVar[str]
    """What the symbols mean."""

    def under(self, loading: Loading) -> "Method":
        """With the settings that suit this loading."""
        return self

    # The curve

    @abstractmethod
    def resistance(self, conditions: Conditions, notes: Notes) -> Resistance:
        """The material's curve with every factor applied."""

    def settled(self, resistance: Resistance) -> "Method":
        """With what a whole group of sites decided, so that `resistance` gives one site the same."""
        return self

    def surface_exponent(self, material: Material) -> float | None:
        """Weibull's exponent for `Conditions.stressed_surface`; None if the method does not use that."""
        return None

    def with_factor(self, resistance: Resistance, name: str, gain: float) -> Resistance | None:
        """With the strength that one factor gives times `gain`; None for a factor that acts at the knee."""
        return None

    # Solving

    def strain_loaders(self, model: SolvedModel, plan: Plan, notes: Notes) -> list[Loader] | None:
        """For `Chunk.strain`, if the method takes the solver's own."""
        return None

    @abstractmethod
    def prepare(
        self, plan: Plan, resistance: Resistance, material: Properties, rows: int, notes: Notes
    ) -> Any:
        """Once for each material: refuse the impossible, note assumptions, and return `Chunk.prepared`."""

    def is_tabulated(self, prepared: Any) -> bool:
        """Whether damage is looked up, and so costs next to nothing."""
        return False

    @abstractmethod
    def solve(self, plan: Plan, chunk: Chunk) -> Fields:
        """As `records.fields_of` gives them, with `plane_normal` where there is a plane. No stress is NaN."""

    @property
    def allowable_damage(self) -> float:
        """Miner's sum at failure."""
        return float(self.settings.allowable_damage)

    def life(self, damage: Floats) -> Floats:
        """In passes: allowable_damage / damage, from 1e-20 for a static failure to 1e20 for no damage."""
        is_at_an_end = (damage >= STATIC_DAMAGE) | (damage * LONGEST_LIFE <= 1)
        return life_of(np.where(is_at_an_end, damage, damage / self.allowable_damage))

    def damage_by_event(self, plan: Plan, chunk: Chunk, fields: Fields) -> Floats:
        """(rows, events), which add up to `damage`. Each tip of a cycle bears half of it."""
        timeline, count = timeline_of(plan.history), len(plan.history.event_names)
        shares = np.zeros((len(chunk), count))
        for row in np.flatnonzero(fields["damage"] > 0):
            own = {name: values[row : row + 1] for name, values in fields.items()}
            trace = self.trace(plan, chunk.take(np.array([row])), own)
            for tips in (trace.first, trace.second):
                shares[row] += np.bincount(timeline.event_at(tips), trace.count * trace.damage, count)
            if not shares[row].any():  # as where a steady stress breaks the part
                shares[row, timeline.event_at(int(np.abs(trace.signal).argmax()))] = 1.0
            shares[row] /= shares[row].sum()
        return shares * fields["damage"][:, None]

    def searches_planes(self, plan: Plan) -> bool:
        """Whether `plan.thorough` gives a finer answer."""
        return False

    def quick_depth(self, plan: Plan) -> Depth:
        """The one at which a large model is soonest done."""
        return "ordinary"

    @property
    def can_screen(self) -> bool:
        """Whether `damage_bounds` is proven."""
        return False

    def damage_bounds(self, plan: Plan, chunk: Chunk) -> Floats:
        """At least each row's damage."""
        return np.full(len(chunk), np.inf)

    @property
    def is_scalable(self) -> bool:
        """Whether it takes elastic stress, which scales with the loads."""
        return True

    @abstractmethod
    def strength_factors(self, plan: Plan, chunk: Chunk, fields: Fields) -> Floats:
        """The scale on all loads that gives the design life; 1e20 where none does, and 0 where all do."""

    # What a run says

    @property
    def rules(self) -> list[str]:
        """The stress that is counted, and then each further choice."""
        return [self.settings.stress, f"mean stress {self.settings.mean_stress}"]

    @property
    def user_of_elastic_stress(self) -> str:
        """The step that is wrong on plastic results."""
        return self.settings.method

    def advice(self, site: Calculation) -> Iterator[str]:
        """Why the life at a hotspot may be wrong, each as a sentence that follows "Here"."""
        yield from ()

    def life_after_overloads(self, site: Calculation) -> float | None:
        """A cautious life, where small cycles after overloads may do far more harm than the curve says."""
        return None

    def life_if_section_yields(self, site: Calculation, limit_load_factor: float) -> float | None:
        """With this Kp; None unless the run's notch rule took the section as elastic."""
        return None

    # Explaining a site

    def calculation(self, plan: Plan, chunk: Chunk, fields: Fields, conditions: Conditions) -> Calculation:
        """For a chunk of one row, and the `fields` that were found for it."""
        return Calculation(plan, chunk, fields, conditions)

    @abstractmethod
    def trace(self, plan: Plan, chunk: Chunk, fields: Fields) -> Trace:
        """The cycles behind the `fields` of a chunk of one row."""

    @abstractmethod
    def equations(self, site: Calculation) -> list[str]:
        """From a cycle's two tips to its life N, with the site's own constants."""

    def further_columns(self, site: Calculation, cycles: Fields) -> dict[str, list[str]]:
        """For the worksheet of these cycles."""
        return {}

    @abstractmethod
    def charts(self, site: Calculation) -> list[Chart]:
        """The site's cycles against its material."""
