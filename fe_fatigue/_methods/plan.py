"""What one pure function needs to solve a chunk of nodes."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeVar

import numpy as np

from .._base.arrays import Bools, Floats, Ints
from .._kernels.duty import Duty
from .._materials.curves import Resistance
from .._materials.properties import Properties
from .._schema.crack import Crack
from .loading.duty_cycle import TimeHistory
from .loading.loading import Loading

if TYPE_CHECKING:
    from .method import Method

Fields = dict[str, np.ndarray]
"""One row for each node of a chunk. Names with a leading underscore are not written out."""
T = TypeVar("T")
Depth = Literal["glance", "estimated", "ordinary", "thorough"]
"""Of a search for planes. The second is held to the accuracy of the third."""
QUICK = ("glance", "estimated")
_ONE_AT_A_TIME = threading.RLock()


@dataclass(frozen=True, eq=False)
class Plan:
    """What all chunks of one method share. It goes to each worker once."""

    loading: Loading
    method: "Method"
    crack: Crack | None = None
    thorough: bool = False
    """Search the planes to 0.05 % in damage rather than 2 %. The worst nodes are solved again this way."""
    estimates: bool = False
    """The rows are so many that tables of estimated damage pay."""
    glance: bool = False
    """Search to 25 % in damage only. The field `_damage_past_glance` is then the most that may be there."""
    _memo: dict[str, Any] = field(default_factory=dict)

    @property
    def history(self) -> TimeHistory:
        return self.loading.history

    @property
    def settings(self) -> Any:
        """The job's [analysis] table."""
        return self.method.settings

    def at_depth(self, depth: Depth) -> Self:
        return replace(self, thorough=depth == "thorough", estimates=depth in QUICK, glance=depth == "glance")

    def once(self, name: str, compute: Callable[[], T]) -> T:
        """Something that depends on the loading alone, worked out by the first chunk that needs it."""
        with _ONE_AT_A_TIME:  # Two threads at it would need twice the memory.
            if name not in self._memo:
                self._memo[name] = compute()
            return self._memo[name]

    def forget_duties(self) -> None:
        """Free the copies of the loads that `once` keeps."""
        with _ONE_AT_A_TIME:
            for name in [name for name, kept in self._memo.items() if isinstance(kept, Duty)]:
                del self._memo[name]


@dataclass(frozen=True, eq=False)
class Chunk:
    """Nodes of one material. (Where a node has several sites, each is a row.)"""

    stress: Floats
    """(rows, cases, 6) in MPa as in the file, for `Loading.cases`."""
    resistance: Resistance
    """Whatever varies by node has one entry for each row."""
    material: Properties
    scale: Floats
    """(rows,): on all loads; 1 but for studies of the load level."""
    strain: Floats | None = None
    """(rows, cases, 6), mechanical, with tensor shear; only for notch = "none"."""
    prepared: Any = None
    """What the method's `prepare` made for this material."""

    def __len__(self) -> int:
        return len(self.stress)

    def columns(self, loading: TimeHistory) -> Floats:
        """(rows, columns, 6): the elastic stress that the kernels superpose, with every scale applied."""
        return loading.columns(self.stress) * (self.scale * self.resistance.stress_scale)[:, None, None]

    def take(self, rows: Ints | Bools) -> Self:
        return replace(
            self,
            stress=self.stress[rows],
            resistance=self.resistance.at(rows),
            scale=self.scale[rows],
            strain=None if self.strain is None else self.strain[rows],
        )


class Task(NamedTuple):
    plan: Plan
    chunk: Chunk
    depth: Depth


def spread_out(fields: Fields, rows: Ints | Bools, count: int) -> Fields:
    """Fields of `count` rows that hold these at `rows`, and NaN (0 in whole numbers) elsewhere."""
    whole = {}
    for name, values in fields.items():
        whole[name] = np.full(
            (count, *values.shape[1:]), np.nan if values.dtype.kind == "f" else 0, values.dtype
        )
        whole[name][rows] = values
    return whole
