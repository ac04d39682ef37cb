"""Solving every row of a study, and bringing the rows' fields to the mesh."""

import ctypes
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .._base.arrays import Ints
from .._base.errors import InputError
from .._base.status import LONGEST_LIFE, Status
from .._mesh.selection import selected_nodes
from .._methods.plan import QUICK, Depth, Fields, Task, spread_out
from .checkpoint import Checkpoint
from .material_groups import MaterialGroup
from .second_search import note_glance, note_ordinary_search, rows_past_a_glance, rows_to_search
from .study import Study
from .workers import Workers, solve_all, workers_for

Progress = Callable[[int, int], None]
"""Called with the nodes done and the nodes in all. Those that are searched again are added to both."""

_NO_LESS = 0.99
_SMALLEST_IS_WORST = (
    "safety_factor",
    "strength_factor",
    "propagation_life",
    "total_life",
    "critical_crack_size",
    "allowable_flaw",
    "crack_status",
)


def solve_rows(
    study: Study, threads: int | None, client: Any, progress: Progress | None, resume_from: Path | None
) -> Fields:
    checkpoint = Checkpoint(resume_from) if resume_from else None
    fields: Fields = {}
    with workers_for(threads, client) as workers:
        solve = partial(_solve_into, fields, study, workers, checkpoint, progress)
        solved = solve(study.batches(), 0)
        if (fields["status"] == Status.NO_STRESS).all():
            raise InputError(
                f"{study.setup.model.name} has no stress at any of the chosen nodes, in at least one of the "
                "cases in use. Ask the solver for stress there, or choose other nodes."
                + "".join(f" {warning}" for warning in study.setup.model.notes.warnings)
            )
        done, nodal = np.empty(0, int), partial(nodal_fields, study, fields)
        while True:
            if len(rows := rows_past_a_glance(study, fields, nodal)):
                solved = solve(study.batches(rows, "estimated"), solved)
            elif len(rows := rows_to_search(study, fields, done, nodal)):
                solved = solve(study.batches(rows, "thorough"), solved)
                done = np.r_[done, rows]
            else:
                break
            if "_damage_past_glance" in fields:
                fields["_damage_past_glance"][rows] = np.nan
        note_glance(study, fields)
        note_ordinary_search(study, fields, done)
    _free_working_memory(study)
    if checkpoint and checkpoint.resumed_chunks:
        study.notes.assume(
            f"Resumed an interrupted run of the same inputs: {checkpoint.resumed_chunks} chunks were done."
        )
    return fields


def _free_working_memory(study: Study) -> None:
    """Counting a long history again at the hotspots needs as much."""
    for plan in study.rows_by_plan:
        plan.forget_duties()
    # GNU's allocator keeps what each thread has freed, unless it is asked.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _solve_into(
    fields: Fields,
    study: Study,
    workers: Workers,
    checkpoint: Checkpoint | None,
    progress: Progress | None,
    to_solve: Iterable[tuple[MaterialGroup, Ints, Depth]],
    done: int,
) -> int:
    """`done` counts the rows solved so far, and is returned with these added."""
    count, batches = len(study.nodes), list(to_solve)
    total = done + sum(len(rows) for _, rows, _ in batches)
    tasks = (Task(group.plan, group.chunk(rows), depth) for group, rows, depth in batches)
    if progress:
        progress(done, total)
    for number, solved in solve_all(workers, tasks, checkpoint):
        group, rows, depth = batches[number]
        done += len(rows)
        if depth != (first := study.first_depth(group.plan)) and first in QUICK:
            rows, solved = _unless_milder(fields, rows, solved)
        for name, values in solved.items():
            if name in fields:
                fields[name][rows] = values
            else:
                fields |= spread_out({name: values}, rows, count)
        if progress:
            progress(done, total)
    return done


def _unless_milder(fields: Fields, rows: Ints, again: Fields) -> tuple[Ints, Fields]:
    """A second search can miss a narrow peak that the first has found."""
    if "strength_factor" in again:
        again = again | {
            "strength_factor": np.minimum(again["strength_factor"], fields["strength_factor"][rows])
        }
    is_kept = again["damage"] >= _NO_LESS * fields["damage"][rows]
    return rows[is_kept], {name: values[is_kept] for name, values in again.items()}


def _worst_first(fields: Fields) -> Ints:
    safety = np.nan_to_num(fields.get("safety_factor", fields["life"]), nan=np.inf)
    return np.lexsort((-safety, fields["damage"], -np.nan_to_num(fields["life"], nan=np.inf)))[::-1]


def nodal_fields(study: Study, row_fields: Fields) -> Fields:
    """With `_row`, the row that speaks for each node, or -1."""
    model, method = study.setup.model, study.plan.settings
    count = len(model.mesh)
    rows: Ints = np.arange(len(study.nodes))
    if (np.diff(study.nodes) <= 0).any():  # Some nodes have several rows.
        rows = _worst_first(row_fields)
        rows = rows[np.unique(study.nodes[rows], return_index=True)[1]]
        fields = spread_out(
            {name: values[rows] for name, values in row_fields.items()}, study.nodes[rows], count
        )
        for name in fields.keys() & _SMALLEST_IS_WORST:
            np.fmin.at(fields[name], study.nodes, row_fields[name])
    else:
        fields = dict(row_fields) if len(rows) == count else spread_out(row_fields, study.nodes, count)
    row_of_node = np.full(count, -1)
    row_of_node[study.nodes[rows]] = rows
    status = np.full(count, Status.NOT_ANALYSED, np.int8)
    status[selected_nodes(model, study.setup.scope.nodes)] = Status.NO_STRESS
    if study.welds:  # The nodes at a weld have stress, though no row.
        status[study.recovery.nodes if study.parent_groups else slice(None)] = Status.NOT_ANALYSED
    status[study.nodes] = fields["status"][study.nodes]

    life = fields["life"]
    lives = {"life": life, "log10_life": np.log10(life), "status": status}
    if method.units_per_pass:
        lives["life_in_unit"] = np.where(life >= LONGEST_LIFE, life, life * method.units_per_pass)
    faces = np.full(len(study.nodes) + 1, -1)  # The last is for the nodes without a row.
    for group in study.groups:
        if (own := group.recovery.faces(group.sites)) is not None:
            faces[group.rows], lives["face"] = own, faces
    if "face" in lives:
        lives["face"] = faces[row_of_node]
    first = {"node_id": model.mesh.node_ids, "damage": fields["damage"], **lives}
    return (
        first | {name: fields[name] for name in sorted(fields) if name not in first} | {"_row": row_of_node}
    )
