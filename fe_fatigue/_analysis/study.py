"""An analysis that is checked and ready to solve, for all its nodes or for any one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .._base.arrays import Ints
from .._base.errors import InputError, errors_in
from .._base.notes import Notes
from .._mesh.active import as_solved
from .._mesh.recovery import Recovery, recovery_of
from .._mesh.selection import selected_nodes
from .._methods.calculation import Calculation
from .._methods.plan import QUICK, Chunk, Depth, Fields, Plan
from .material_groups import MaterialGroup, groups_of
from .plans import Plans
from .setup import Setup

if TYPE_CHECKING:
    from .welds.groups import WeldGroup

_SAMPLES_PER_CHUNK = 15e6
"""Nodes x samples: about a tenth of a second."""
_COST_OF_A_NODE = 10_000
"""In samples."""
_ONE_LOAD_ROWS, _ENOUGH_CHUNKS = 32768, 64
_SECOND_EFFORT, _THOROUGH_EFFORT = 2.0, 40.0
_WORTH_A_GLANCE = 500
"""Rows."""
_TENSORS_PER_CHUNK = 150_000


@dataclass(frozen=True, eq=False)
class Study:
    """A row is one analysed site: a node, or one of the stresses of a node that has several."""

    setup: Setup
    plan: Plan
    """The job's own. Each row is solved by its group's."""
    recovery: Recovery
    """Of the stresses as the file gives them."""
    nodes: Ints
    """The node of each row."""
    groups: list[MaterialGroup]
    notes: Notes
    welds: Sequence["WeldGroup"] = ()
    """The last of the groups."""

    @property
    def parent_groups(self) -> list[MaterialGroup]:
        """Those that are no weld."""
        return self.groups[: len(self.groups) - len(self.welds)]

    def group_of(self, row: int) -> MaterialGroup:
        return next(each for each in self.groups if row in each.rows[np.searchsorted(each.rows, row) :][:1])

    def chunk_of(self, row: int) -> Chunk:
        return self.group_of(row).chunk(np.array([row]))

    def calculation(self, fields: Fields, node: int) -> Calculation:
        """Of the row that speaks for a node, from the `fields` by node."""
        row = fields["_row"][node]
        # The fields of another region's method are NaN here.
        own = {
            name: values[node : node + 1]
            for name, values in fields.items()
            if not np.isnan(values[node]).all()
        }
        group = self.group_of(row)
        plan = group.plan
        return plan.method.calculation(plan, group.chunk_to_explain(row), own, group.conditions_at(row))

    @cached_property
    def rows_by_plan(self) -> dict[Plan, Ints]:
        """Rising."""
        return {
            plan: np.sort(np.concatenate([group.rows for group in self.groups if group.plan is plan]))
            for plan in dict.fromkeys(group.plan for group in self.groups)
        }

    def first_depth(self, plan: Plan) -> Depth:
        """What all the rows of a plan get. Slopes and cracks need the plain search."""
        settings = plan.settings
        if settings.thorough:
            return "thorough" if plan.method.searches_planes(plan) else "ordinary"
        if len(self.rows_by_plan[plan]) < _WORTH_A_GLANCE or settings.sensitivities or plan.crack:
            return "ordinary"
        return plan.method.quick_depth(plan)

    def batches(
        self, only: Ints | None = None, depth: Depth | None = None
    ) -> Iterator[tuple[MaterialGroup, Ints, Depth]]:
        """The rows of each chunk, of all or `only` these, and their `depth`, which is the first by default.

        They depend on the job alone, and so the result does not on the workers.
        """
        for group in self.groups:
            plan, loading = group.plan, group.plan.loading
            own = depth or self.first_depth(plan)
            effort = _THOROUGH_EFFORT if own == "thorough" else 1 if only is None else _SECOND_EFFORT
            size = _SAMPLES_PER_CHUNK / (effort * (loading.cost + _COST_OF_A_NODE))
            if own in QUICK and only is None:  # Each chunk has a fixed cost, which then shows.
                size = min(max(size, len(group.rows) / _ENOUGH_CHUNKS), 3 * size)
            is_quick = plan.method.is_tabulated(group.prepared) or loading.cost < 100
            if loading.is_one_load and only is None and is_quick:
                size = _ONE_LOAD_ROWS
            size = max(int(min(size, _TENSORS_PER_CHUNK / len(loading.cases))), 1)
            rows = group.rows if only is None else group.rows[np.isin(group.rows, only)]
            count = max(-(-len(rows) // size), min(len(rows), 2) if own == "thorough" else 0)
            for part in np.array_split(rows, count) if count else ():
                yield group, part, own


def study_of(setup: Setup) -> Study:
    notes = Notes()
    plans = Plans(setup, notes)
    setup = replace(setup, model=as_solved(setup.model, plans.loading.cases))
    model, recovery = setup.model, recovery_of(setup.model)
    plan = plans.of(setup.method)
    with errors_in("nodes"):
        nodes = selected_nodes(model, setup.scope.nodes)
    if not len(nodes):
        raise InputError(f"nodes: '{setup.scope.nodes}' holds no node of {model.name}. Choose other nodes.")
    if not len(sites := recovery.sites_at(nodes)):
        raise InputError(f"{model.name} has no stress at any of the chosen nodes. Choose other nodes.")
    if setup.welds:
        from .welds.groups import study_with_welds

        return study_with_welds(setup, plans, recovery, sites, notes)
    groups = groups_of(setup, plans, recovery, sites, notes)
    return Study(setup, plan, recovery, recovery.nodes[sites], groups, notes)
