"""Which rows have their planes searched again, more finely, and what a run says of the others."""

from collections.abc import Callable

import numpy as np

from .._base.arrays import Bools, Floats, Ints
from .._base.status import Status
from .._mesh.geometry.neighbours import rings_around
from .._methods.plan import Fields, Plan
from .ranking import excluded_nodes
from .results.hotspots import LISTED, worst_nodes
from .study import Study

_NEAR_WORST = 100
"""A row is near the worst if it does at least the worst damage over this."""
_SAMPLES, _ROWS = 1e6, (8, 2000)
"""Rows x samples, and the limits on the rows, that are searched again however mild they are."""
_SMALL_JOB, _FEWEST_ROUGH = 100, 16
"""Where the ordinary search is rough the thorough one is costly, and a larger job gives it to fewer."""
_CHECKED = 4
"""The search on estimates is as wide as the thorough one, which only checks it at this many worst rows."""


def _has(fields: Fields, name: str) -> Bools:
    """Which rows have a value of this field. Many runs lack the field altogether."""
    return ~np.isnan(fields[name]) if name in fields else np.zeros(len(fields["damage"]), bool)


def _is_rough(fields: Fields) -> Bools:
    return _has(fields, "_possible_damage")


def _had_a_glance(fields: Fields) -> Bools:
    return _has(fields, "_damage_past_glance")


def _is_left_rough(study: Study, fields: Fields, done: Ints) -> Bools:
    is_left = _is_rough(fields)
    for plan, rows in study.rows_by_plan.items():
        is_left[rows] &= not plan.settings.thorough
    is_left[done] = False
    return is_left


def worst_rows(plan: Plan, fields: Fields, rows: Ints) -> Ints:
    """Among the `rows` of this plan, by damage and then by safety factor. A small job has all of them."""
    if plan.settings.thorough or not plan.method.searches_planes(plan):
        return rows[:0]
    rows = rows[fields["status"][rows] < Status.NO_STRESS]
    count = int(np.clip(_SAMPLES / plan.loading.cost, *_ROWS))
    is_estimated, is_costly = _has(fields, "_is_estimated"), _is_rough(fields) | _had_a_glance(fields)
    if len(rows) > _SMALL_JOB and (is_costly & ~is_estimated)[rows].any():
        count = min(count, _FEWEST_ROUGH)
    utilisation = -fields["safety_factor"][rows] if "safety_factor" in fields else np.zeros(len(rows))
    worst = rows[np.lexsort((utilisation, fields["damage"][rows]))[-count:]]
    return worst[~is_estimated[worst] | (np.arange(len(worst), 0, -1) <= _CHECKED)]


def _near_the_worst(study: Study, fields: Fields, possible: Floats, excluded: Bools | None) -> Bools:
    """Neither a static failure nor a node that is left out of the ranking sets the standard."""
    is_finite = fields["status"] != Status.STATIC_FAILURE
    counts = is_finite if excluded is None else is_finite & ~excluded[study.nodes]
    return is_finite & (_NEAR_WORST * possible > np.nanmax(fields["damage"][counts], initial=0.0))


def _at_hotspots(study: Study, possible: Floats, nodal: Fields, excluded: Bools | None) -> Bools:
    """With the neighbours that might take a hotspot's place."""
    mesh = study.setup.model.mesh
    spots = worst_nodes(mesh, nodal if excluded is None else nodal | {"excluded": excluded}, LISTED)
    to_beat = np.full(len(mesh), np.inf)
    for spot in spots if mesh.cells else ():
        to_beat[rings_around(mesh, np.array([spot]), 1)] = nodal["damage"][spot]
    return np.isin(study.nodes, spots) | (possible > to_beat[study.nodes])


def _that_matter(study: Study, fields: Fields, possible: Floats, nodal: Fields) -> Bools:
    """Given the damage that a finer search might find."""
    excluded = excluded_nodes(study)
    return _near_the_worst(study, fields, possible, excluded) | _at_hotspots(study, possible, nodal, excluded)


def rows_past_a_glance(study: Study, fields: Fields, nodal: Callable[[], Fields]) -> Ints:
    """Those that have had only a glance, and need the ordinary search."""
    is_wanted = _had_a_glance(fields)
    if is_wanted.any():
        is_wanted &= _that_matter(study, fields, fields["_damage_past_glance"], nodal())
    return np.flatnonzero(is_wanted)


def rows_to_search(study: Study, fields: Fields, done: Ints, nodal: Callable[[], Fields]) -> Ints:
    """Those that are not `done`. A search can move a hotspot, so ask until there are none.

    `nodal` gives the `fields` of the rows by node.
    """
    is_wanted, is_left = np.zeros(len(study.nodes), bool), _is_left_rough(study, fields, done)
    if is_left.any():
        is_wanted = is_left & _that_matter(study, fields, fields["_possible_damage"], nodal())
    for plan, rows in () if len(done) else study.rows_by_plan.items():
        is_wanted[worst_rows(plan, fields, rows)] = True
    return np.flatnonzero(is_wanted)


def note_glance(study: Study, fields: Fields) -> None:
    if (is_left := _had_a_glance(fields)).any():
        study.notes.assume(
            f"At {len(np.unique(study.nodes[is_left])):,} nodes that are no hotspots and do under "
            f"1/{_NEAR_WORST} of the worst damage, a short search for the plane may miss 25 % of the damage. "
            "With thorough = true, all nodes have a fine search."
        )


def note_ordinary_search(study: Study, fields: Fields, done: Ints) -> None:
    if (fields["damage"][_is_left_rough(study, fields, done)] > 0).any():
        count = len(np.unique(study.nodes[done]))
        study.notes.assume(
            f"The planes are searched thoroughly at {count:,} nodes: the hotspots, and all whose damage may "
            f"be within {_NEAR_WORST} times of the worst. Elsewhere a life may be up to twice too long, and "
            "rarely more. With thorough = true, all nodes have that search."
        )
