"""Isoparametric element shapes, in the node order and natural coordinates (0 to 1) of VTK 9.7."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from ..._base.arrays import Floats, Ints

Groups = Sequence[Sequence[int]]


class Face(NamedTuple):
    """A face of a solid, or an edge of a 2D shape, that points outwards where the Jacobian is positive."""

    type: str
    nodes: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Shape:
    """Shape functions as polynomials: N = (the product of xi ** exponents) @ coefficients."""

    natural: Floats
    """(nodes, dimension)."""
    corners: int
    """The corners are the first nodes."""
    faces: tuple[Face, ...]
    _simplex_axes: int
    """How many of the first coordinates sum to at most 1."""
    _exponents: Ints
    _coefficients: Floats

    @property
    def dimension(self) -> int:
        return self.natural.shape[1]

    @property
    def centre(self) -> Floats:
        return self.natural[: self.corners].mean(axis=0)

    def values(self, xi: Floats) -> Floats:
        """(..., dimension) to (..., nodes)."""
        return _monomials(xi, self._exponents) @ self._coefficients

    def derivatives(self, xi: Floats) -> Floats:
        """(..., dimension) to dN/dxi as (..., nodes, dimension)."""
        exponents, coefficients = self._slopes
        slopes = _monomials(xi, exponents) @ coefficients
        return slopes.reshape(*slopes.shape[:-1], len(self.natural), self.dimension)

    @cached_property
    def _slopes(self) -> tuple[Ints, Floats]:
        """The derivatives as polynomials: exponents, and (terms, nodes x dimension) coefficients."""
        lowered = np.maximum(self._exponents[:, None] - np.eye(self.dimension, dtype=int), 0)
        exponents, terms = np.unique(lowered.reshape(-1, self.dimension), axis=0, return_inverse=True)
        is_term = terms.reshape(self._exponents.shape) == np.arange(len(exponents))[:, None, None]
        coefficients = np.einsum("tea,ea,en->tna", is_term, self._exponents, self._coefficients)
        return exponents, coefficients.reshape(len(exponents), -1)

    def outside(self, xi: Floats) -> Floats:
        """How far points lie outside the element in natural coordinates; negative inside."""
        beyond_slope = xi[..., : self._simplex_axes].sum(axis=-1) - 1
        return np.maximum(np.maximum(-xi, xi - 1).max(axis=-1), beyond_slope)


def _monomials(xi: Floats, exponents: Ints) -> Floats:
    xi = np.asarray(xi, float)
    powers = np.stack([np.ones_like(xi), xi, xi * xi], axis=-1)
    return reduce(np.multiply, (powers[..., axis, own] for axis, own in enumerate(exponents.T)))


_FACE_TYPES = {
    (2, 2): "line",
    (2, 3): "line3",
    (3, 3): "triangle",
    (3, 6): "triangle6",
    (4, 4): "quad",
    (4, 8): "quad8",
    (4, 9): "quad9",
}


def _faces(corners: int, loops: Groups, between: Groups) -> tuple[Face, ...]:
    """Complete each loop of corners with the nodes on its sides and at its centre."""
    node_between = {frozenset(group): node for node, group in enumerate(between, corners)}
    faces = []
    for loop in loops:
        sides = list(zip(loop, [*loop[1:], loop[0]], strict=True)) if len(loop) > 2 else []
        groups = [frozenset(group) for group in [*sides, loop]]
        nodes = (*loop, *(node_between[group] for group in groups if group in node_between))
        faces.append(Face(_FACE_TYPES[len(loop), len(nodes)], nodes))
    return tuple(faces)


def _shape(corners: Groups, loops: Groups, simplex_axes: int, between: Groups = ()) -> Shape:
    """A shape with one more node at the middle of each group of corners in `between`."""
    ends = np.array(corners, float)
    natural = np.array([*ends, *(ends[list(group)].mean(axis=0) for group in between)])
    exponents = np.array(list(product(range(3 if between else 2), repeat=ends.shape[1])))
    degrees = np.column_stack([exponents[:, :simplex_axes].sum(axis=1), exponents[:, simplex_axes:]])
    kept = degrees.max(axis=1) <= exponents.max()
    if kept.sum() > len(natural):  # a serendipity shape is quadratic in one direction at a time
        kept &= (degrees == 2).sum(axis=1) <= 1
    coefficients = np.linalg.inv(_monomials(natural, exponents[kept])).round(9)
    faces = _faces(len(ends), loops, between)
    return Shape(natural, len(ends), faces, simplex_axes, exponents[kept], coefficients)


def _pyramid(brick: Shape, node_of: Sequence[int], between: Groups = ()) -> Shape:
    """A brick with its top drawn into one point; `node_of` is the pyramid's node at each of the brick's."""
    merged = np.eye(max(node_of) + 1)[list(node_of)]
    return replace(
        brick,
        natural=merged.T @ brick.natural / merged.sum(axis=0)[:, None],
        corners=5,
        faces=_faces(5, [(0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)], between),
        _coefficients=brick._coefficients @ merged,
    )


_LINE = [(0,), (1,)]
_TRIANGLE = [(0, 0), (1, 0), (0, 1)]
_TRIANGLE_EDGES = [(0, 1), (1, 2), (2, 0)]
_QUAD = [(0, 0), (1, 0), (1, 1), (0, 1)]
_QUAD_EDGES = [(0, 1), (1, 2), (2, 3), (3, 0)]
_TETRA = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
_TETRA_EDGES = [*_TRIANGLE_EDGES, (0, 3), (1, 3), (2, 3)]
_TETRA_FACES = [(0, 1, 3), (1, 2, 3), (2, 0, 3), (0, 2, 1)]
_WEDGE = [(*corner, level) for level in (0, 1) for corner in _TRIANGLE]
_WEDGE_EDGES = [*_TRIANGLE_EDGES, (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)]
_WEDGE_FACES = [(0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)]
_BRICK = [(*corner, level) for level in (0, 1) for corner in _QUAD]
_BRICK_EDGES = [*_QUAD_EDGES, (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
_BRICK_FACES = [(0, 4, 7, 3), (1, 2, 6, 5), (0, 1, 5, 4), (3, 7, 6, 2), (0, 3, 2, 1), (4, 5, 6, 7)]

SHAPES = {
    "line": _shape(_LINE, [], 1),
    "line3": _shape(_LINE, [], 1, [(0, 1)]),
    "triangle": _shape(_TRIANGLE, _TRIANGLE_EDGES, 2),
    "triangle6": _shape(_TRIANGLE, _TRIANGLE_EDGES, 2, _TRIANGLE_EDGES),
    "quad": _shape(_QUAD, _QUAD_EDGES, 1),
    "quad8": _shape(_QUAD, _QUAD_EDGES, 1, _QUAD_EDGES),
    "quad9": _shape(_QUAD, _QUAD_EDGES, 1, [*_QUAD_EDGES, range(4)]),
    "tetra": _shape(_TETRA, _TETRA_FACES, 3),
    "tetra10": _shape(_TETRA, _TETRA_FACES, 3, _TETRA_EDGES),
    "wedge": _shape(_WEDGE, _WEDGE_FACES, 2),
    "wedge15": _shape(_WEDGE, _WEDGE_FACES, 2, _WEDGE_EDGES),
    "wedge18": _shape(_WEDGE, _WEDGE_FACES, 2, [*_WEDGE_EDGES, *_WEDGE_FACES[2:]]),
    "hexahedron": _shape(_BRICK, _BRICK_FACES, 1),
    "hexahedron20": _shape(_BRICK, _BRICK_FACES, 1, _BRICK_EDGES),
    "hexahedron27": _shape(_BRICK, _BRICK_FACES, 1, [*_BRICK_EDGES, *_BRICK_FACES, range(8)]),
}
"""Every known shape, by meshio's name."""
SHAPES["pyramid"] = _pyramid(SHAPES["hexahedron"], [0, 1, 2, 3, 4, 4, 4, 4])
SHAPES["pyramid13"] = _pyramid(
    SHAPES["hexahedron20"],
    [0, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, 4, 4, 4, 4, 9, 10, 11, 12],
    [*_QUAD_EDGES, (0, 4), (1, 4), (2, 4), (3, 4)],
)
