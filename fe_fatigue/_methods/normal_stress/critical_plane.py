"""The normal stress on the worst plane, under several loads."""

from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.status import Status
from ..._base.tensors import as_matrices, as_rows, normal_weights, von_mises
from ..._kernels.assess import new_outcome
from ..._kernels.duty import Duty
from ..._kernels.memory import new_work
from ..._kernels.plane_goals import MostDamage
from ..._kernels.plane_search import Effort, Nodes, new_search_memory, search_planes
from ..._kernels.principal import principal_axes
from ..._schema.method import StrainLife
from ..loading.reduced import in_single_precision, in_steady_pieces, without_idle_samples
from ..plan import Chunk, Fields, Plan
from ..records import curve_records, fields_of, has_jumps

TOLERANCE, THOROUGH_TOLERANCE = 0.02, 0.0005
LONG_HISTORY = 1500
_FLAT, _NEARLY_FLAT = 1e-4, 0.12
"""Out-of-plane stress against a column's size. Tilting gains about its square."""
_MINOR_COLUMN, _NEAR_CRUSHING = 0.2, 0.8


def _local_axes(matrices: Floats) -> Floats:
    """(nodes, 3, 3) as rows, from the most to the least stressed, of columns (nodes, columns, 3, 3)."""
    stacked = matrices.reshape(len(matrices), -1, 3)
    return principal_axes(stacked.transpose(0, 2, 1) @ stacked)[1]


def _in_axes(matrices: Floats, axes: Floats) -> Floats:
    turned = axes[:, None] @ matrices @ axes.transpose(0, 2, 1)[:, None]
    return np.ascontiguousarray(turned[..., [0, 1, 0, 2, 1, 0], [0, 1, 1, 2, 2, 2]])


def _tilts(columns: Floats, static: Floats) -> Floats:
    """How far from the plane of the first two axes each node must be searched."""
    sizes = np.linalg.norm(columns, axis=2)
    largest = sizes.max(axis=1) + 1e-300
    shares = np.linalg.norm(columns[..., 3:], axis=2) / np.maximum(sizes, _MINOR_COLUMN * largest[:, None])
    share = np.maximum(shares.max(axis=1), np.linalg.norm(static[:, 3:], axis=1) / largest)
    return np.select([share < _FLAT, share < _NEARLY_FLAT], [0.0, 2.5 * share], np.pi / 2)


def _duty_to_search(plan: Plan, centres: Floats, spans: Floats) -> Duty:
    duty = plan.once(
        "single precision",
        lambda: in_single_precision(without_idle_samples(plan.history.duty), centres, spans),
    )
    # Rows that get a glance yield little, and estimates need no rough counts.
    if plan.glance or plan.estimates or not isinstance(plan.settings, StrainLife):
        return duty
    return plan.once("steady pieces", lambda: in_steady_pieces(duty))


def planes_to_search(plan: Plan, chunk: Chunk) -> tuple[Duty, Nodes, Floats]:
    """The loads and the stresses as the search takes them, and each node's own axes as rows."""
    loading, loads = plan.history, plan.history.duty.varying
    centres, spans = loading.extremes[:loads].mean(axis=1), np.ptp(loading.extremes[:loads], axis=1) / 2
    duty = _duty_to_search(plan, centres, spans)

    matrices = as_matrices(chunk.columns(loading))
    matrices[:, loads] += np.einsum("k,nkij->nij", centres, matrices[:, :loads])
    matrices[:, :loads] *= spans[:, None, None]
    # The axes follow the varying stress; the static one only settles what that leaves open.
    importance = np.r_[np.ones(loads), 1e-3, loading.extremes[loads + 1 :, 1]]
    axes = _local_axes(matrices * importance[:, None, None])
    columns = _in_axes(matrices, axes)
    static = columns[:, loads].copy()
    spreads = von_mises(as_rows(matrices[:, loads])) * 2 / np.sqrt(3)
    columns[:, loads] = 0.0
    tilts = _tilts(columns * importance[:, None], static)
    return duty, Nodes(columns, static, spreads, tilts), axes


def is_counted_roughly(plan: Plan, chunk: Chunk, duty: Duty) -> bool:
    is_long = bool(duty.bounds[-1] > LONG_HISTORY)
    return is_long and not plan.thorough and not has_jumps(chunk.resistance, plan.settings)


def _search(plan: Plan, chunk: Chunk) -> Fields:
    duty, nodes, axes = planes_to_search(plan, chunk)
    tolerance, rough = (
        THOROUGH_TOLERANCE if plan.thorough else TOLERANCE,
        is_counted_roughly(plan, chunk, duty),
    )
    effort = Effort(
        tolerance, rough, rough and len(duty.bounds) == 2, has_jumps(chunk.resistance, plan.settings)
    )
    outcome, normals = new_outcome(len(chunk)), np.empty((len(chunk), 3))
    outcome.damage[:] = -1.0
    goal = MostDamage(outcome, normals, float(chunk.resistance.residual_stress), np.zeros(len(chunk)))
    curves = curve_records(chunk.resistance, plan.settings)
    search_planes(goal, duty, nodes, curves, effort, new_work(duty), new_search_memory(duty, nodes))
    normals = np.einsum("ni,nij->nj", normals, axes)
    return fields_of(outcome, chunk.resistance) | {"plane_normal": normals}


def _most_compressed_planes(plan: Plan, chunk: Chunk) -> tuple[Ints, Floats]:
    """The rows whose mean stress may crush them, with (2, rows, 3) normals: at mid load, and at the peak."""
    loading, columns = plan.history, chunk.columns(plan.history)
    sizes = np.sqrt(2) * np.linalg.norm(columns, axis=2) @ np.abs(loading.extremes).max(axis=1)
    rows = np.flatnonzero(sizes - chunk.resistance.residual_stress > chunk.resistance.uts)
    extremes = loading.tensors_at(columns[rows], loading.extreme_samples)
    lows = np.linalg.eigvalsh(as_matrices(extremes))[..., 0]
    is_near = lows.min(axis=1) + chunk.resistance.residual_stress < -_NEAR_CRUSHING * chunk.resistance.uts
    tensors = np.array([extremes.mean(axis=1), extremes[np.arange(len(rows)), lows.argmin(axis=1)]])[
        :, is_near
    ]
    return rows[is_near], np.linalg.eigh(as_matrices(tensors))[1][..., 0]


def solve_critical_plane(plan: Plan, chunk: Chunk) -> Fields:
    """The search follows the damage, which gives no hint of a plane that fails by its compressive mean."""
    fields = _search(plan, chunk)
    rows, planes = _most_compressed_planes(plan, chunk)
    for normals in planes if len(rows) else ():
        uniaxial = np.zeros((len(rows), *chunk.stress.shape[1:]))
        uniaxial[..., 0] = np.einsum("nki,ni->nk", chunk.stress[rows], normal_weights(normals))
        crushed = _search(plan, replace(chunk.take(rows), stress=uniaxial)) | {"plane_normal": normals}
        is_worse = (crushed["status"] == Status.STATIC_FAILURE) & (crushed["damage"] > fields["damage"][rows])
        for name, values in crushed.items():
            fields[name][rows[is_worse]] = values[is_worse]
        fields["status"][rows] = np.maximum(fields["status"][rows], crushed["status"])
    return fields
