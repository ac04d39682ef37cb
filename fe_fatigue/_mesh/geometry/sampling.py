"""Interpolation inside curved elements, along a straight path from a node to the far wall."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..._base.arrays import Bools, Floats, Ints
from ..mesh import Cells, Mesh
from .boundary import cells_of_dimension
from .shapes import SHAPES, Shape
from .surface import unit

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_TOLERANCE = 0.02
"""How far outside an element a point still counts as in it, so that a path can run along a face."""
_BULGE = 0.15
"""How far a curved element may reach beyond its nodes, as a share of its size."""
_AROUND = np.arange(8) * np.pi / 8
_SIDES = np.column_stack([[1, 0, 0], [0 * _AROUND, np.cos(_AROUND), np.sin(_AROUND)]])
"""Along the path, and eight ways across it. Few elements that it misses pass for near in all."""
_NEWTON_STEPS, _CLEARLY_OUTSIDE = 12, 0.15


@dataclass(frozen=True, eq=False)
class MaterialPath:
    """Points on a straight line from a node through the material."""

    depths: Floats
    """In mm, rising from 0 to the far wall."""
    weights: "csr_array"
    """(depths, mesh nodes): the shape functions at each point."""


class _Block(NamedTuple):
    shape: Shape
    nodes: Ints
    coordinates: Floats
    """(elements, nodes, 3) in the path's axes: depth first."""
    low: Floats
    high: Floats
    """The depths between which each element lies."""


def path_into_material(mesh: Mesh, node: int, direction: Floats, samples: int = 200) -> MaterialPath | None:
    """The path from a node to where it first leaves the solid, or the flat 2D mesh.

    Its points lie closest at the start, where stress changes fastest. None where there is no such path: the
    direction is missing or leads out of the material, or the node is in no element.
    """
    direction = unit(np.asarray(direction, float))
    if mesh.points is None or not np.isfinite(direction).all():
        return None
    axes = np.vstack([direction, np.linalg.svd(direction[None])[2][1:]])
    blocks = _near_path((mesh.points - mesh.points[node]) @ axes.T, mesh)
    length = _far_wall(blocks, len(mesh)) if blocks else 0.0
    if not length:
        return None
    depths = length * np.linspace(0, 1, samples) ** 2
    outside, weights = _locate(blocks, depths, len(mesh))
    # A gap too narrow for the search may still catch one of these points; it is the far wall then.
    count = np.r_[outside > 2 * _TOLERANCE, True].argmax()
    return MaterialPath(depths[:count], weights[:count]) if count > 1 else None


def _near_path(points: Floats, mesh: Mesh) -> list[_Block]:
    """The elements that the positive first axis may pass through."""
    candidates = cells_of_dimension(mesh, 3) or cells_of_dimension(mesh, 2)
    slack = 1e-4 * np.nanmax(np.abs(points))
    sides = np.packbits(np.column_stack([points < -slack, points[:, 1:] > slack]), axis=1)[:, 0]
    near = np.zeros(len(points), bool)
    for cells in candidates:
        near[cells.nodes[np.bitwise_and.reduce(sides[cells.nodes], axis=1) == 0]] = True
    blocks = [_boxed(points, cells, near) for cells in candidates]
    return [block for block in blocks if len(block.nodes)]


def _boxed(points: Floats, cells: Cells, near: Bools) -> _Block:
    nodes = cells.nodes[near[cells.nodes].any(axis=1)]
    coordinates = points[nodes]
    reaches = coordinates @ _SIDES
    low, high = reaches.min(axis=1), reaches.max(axis=1)
    margin = _BULGE * (high - low) + 1e-3 * (high - low).max(axis=1, keepdims=True)
    low, high = low - margin, high + margin
    hit = (high >= 0).all(axis=1) & (low[:, 1:] <= 0).all(axis=1)
    return _Block(SHAPES[cells.type], nodes[hit], coordinates[hit], low[hit, 0], high[hit, 0])


def _far_wall(blocks: list[_Block], node_count: int) -> float:
    """The depth at which the path leaves the material, or 0 if it never enters."""
    corners = np.concatenate([block.coordinates[:, : block.shape.corners, 0].ravel() for block in blocks])
    end = max(block.high.max() for block in blocks)
    levels = np.unique(np.r_[0, corners.clip(0) / end, 1].round(6)) * end
    depths = np.r_[0, (levels[1:] + levels[:-1]) / 2, 1.01 * end]
    for _ in range(4):
        outside = _locate(blocks, depths, node_count)[0]
        first_out = (outside > _TOLERANCE).argmax()
        if not first_out:
            return 0.0
        last_in = depths[first_out - 1]
        depths = np.linspace(last_in, depths[first_out], 17)
    # The tolerance has carried the point a little through the wall: step back by as much as it is outside.
    step = 1e-4 * last_in
    before, here, halfway = _locate(blocks, np.array([last_in - step, last_in, last_in / 2]), node_count)[0]
    if here > before and (overshoot := here * step / (here - before)) < last_in / 2:
        return float(last_in - overshoot)
    return float(last_in) if halfway < _TOLERANCE / 4 else 0.0


def _locate(blocks: list[_Block], depths: Floats, node_count: int) -> tuple[Floats, "csr_array"]:
    """How far outside its best element each point of the path lies, and its weights in that element."""
    from scipy.sparse import csr_array

    least = np.full(len(depths), np.inf)
    width = max(block.nodes.shape[1] for block in blocks)
    nodes, weights = np.zeros((len(depths), width), np.int64), np.zeros((len(depths), width))
    for block in blocks:
        point, element = np.nonzero((depths[:, None] >= block.low) & (depths[:, None] <= block.high))
        origins = np.outer(depths[point], [1, 0, 0])[:, None]
        xi, outside = natural_coordinates(block.shape, block.coordinates[element] - origins)
        np.minimum.at(least, point, outside)
        best = np.flatnonzero((outside == least[point]) & np.isfinite(outside))
        weights[point[best]] = 0
        weights[point[best], : block.nodes.shape[1]] = block.shape.values(xi[best])
        nodes[point[best], : block.nodes.shape[1]] = block.nodes[element[best]]
    rows, places = np.nonzero(weights)
    return least, csr_array((weights[rows, places], (rows, nodes[rows, places])), (len(depths), node_count))


def natural_coordinates(shape: Shape, coordinates: Floats) -> tuple[Floats, Floats]:
    """The origin's natural coordinates in each element, by Newton's method, and how far outside it lies."""
    coordinates = coordinates / np.ptp(coordinates, axis=1).max(axis=1).clip(1e-300)[:, None, None]
    xi = np.tile(shape.centre, (len(coordinates), 1))
    active = np.arange(len(xi))
    for _ in range(_NEWTON_STEPS):
        tangents = shape.derivatives(xi[active]).mT @ coordinates[active]
        miss = shape.values(xi[active])[:, None] @ coordinates[active]
        # Damped least squares also serves 2D elements in space, and the collapsed edges of solids.
        step = np.linalg.solve(tangents @ tangents.mT + 1e-14 * np.eye(shape.dimension), tangents @ miss.mT)
        xi[active] = (xi[active] - step[..., 0]).clip(-1, 2)
        moved = np.abs(step[..., 0]).max(axis=1)
        may_enter = shape.outside(xi[active]) < np.minimum(_CLEARLY_OUTSIDE + 2 * moved, 1)
        active = active[(moved > 1e-7) & may_enter]
        if not len(active):
            break
    distance = np.linalg.norm(shape.values(xi)[:, None] @ coordinates, axis=(1, 2))
    return xi, np.where(distance < _TOLERANCE / 4, shape.outside(xi), np.inf)
