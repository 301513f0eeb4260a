"""The description of one instance."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mclpif import _tolerance
from mclpif._arguments import as_array, as_integer, as_non_negative, as_per_point, as_points
from mclpif._graphs import links_of
from mclpif._norms import Norm, as_norm
from mclpif._types import Floats

MAX_FACILITIES = 1000


class Problem:
    """Demand points, and the rules for placing facilities among them.

    Args:
        points: An (n, d) array of positions.
        radius: How near a facility must be to cover a point: one number, or one for each point.
        facilities: How many facilities to place, fixed ones included.
        link_range: The greatest length of a link. Not needed where the graph has no links.
        graph: A graph's name, or a list of (j, k) links between facilities numbered from 0.
        weights: What each point is worth; 1 by default.
        allow_idle: Whether a facility may serve no point of its own, as a pure relay.
        norm: A real of at least 1, `math.inf`, or a `PolyhedralNorm`.
        fixed: The position of each facility that already stands, by its number.
        tolerance: The share by which limits are widened, so that ties typed in decimal touch.

    >>> Problem([(0, 0), (1, 0)], radius=0.5, facilities=3, link_range=2).links.tolist()
    [[0, 1], [1, 2]]
    """

    def __init__(
        self,
        points: ArrayLike,
        radius: ArrayLike,
        facilities: int,
        link_range: float | None = None,
        graph: str | Iterable[Sequence[int]] = "line",
        weights: ArrayLike | None = None,
        allow_idle: bool = False,
        norm: Norm = 2,
        fixed: Mapping[int, ArrayLike] | None = None,
        tolerance: float = 1e-9,
    ) -> None:
        self.points = as_points("points", points)
        count, dimension = self.points.shape
        self.radius = as_per_point("radius", radius, count)
        self.weights = as_per_point("weights", 1 if weights is None else weights, count)
        self.facilities = as_integer("facilities", facilities, 1, MAX_FACILITIES)
        #: The (m, 2) links, or `None` for a tree, whose links the solver chooses.
        self.links = links_of(graph, self.facilities)
        self.graph: str | list[tuple[int, int]] = (
            graph if isinstance(graph, str) else [(j, k) for j, k in self._known_links()]
        )
        if link_range is None and graph_has_links(self):
            raise ValueError('link_range is missing; give one, or use graph="none"')
        self.link_range = None if link_range is None else as_non_negative("link_range", link_range)
        if not isinstance(allow_idle, bool | np.bool_):
            raise ValueError(f"allow_idle must be True or False, not {allow_idle!r}")
        self.allow_idle = bool(allow_idle)
        self.norm = as_norm(norm, dimension)
        self.fixed = _as_fixed(fixed, self.facilities, dimension)
        self.tolerance = as_non_negative("tolerance", tolerance)

        slack = _tolerance.coordinate_slack(self.points, *self.fixed.values())
        typed = _tolerance.Limits(self.radius, self.link_range or 0.0)
        self._wide = _tolerance.widened(typed, self.tolerance, slack)
        self._checked = _tolerance.checked(self._wide, slack)
        self._planar_euclidean = dimension == 2 and self.norm == 2
        # Which facilities must serve a point of their own.
        self._needs_point = np.full(self.facilities, not (self.allow_idle or self.graph == "none"))
        self._needs_point[list(self.fixed)] = False

    def _known_links(self) -> list[list[int]]:
        return [] if self.links is None else list(self.links.tolist())

    def __repr__(self) -> str:
        return f"Problem({len(self.points)} points, {self.facilities} facilities, {self.graph!r})"


def graph_has_links(problem: Problem) -> bool:
    return problem.facilities > 1 if problem.links is None else len(problem.links) > 0


def _as_fixed(fixed: object, facilities: int, dimension: int) -> dict[int, Floats]:
    if fixed is None:
        return {}
    if not isinstance(fixed, Mapping):
        raise ValueError(f"fixed must map facility numbers to positions, not {fixed!r}")
    positions = {}
    for key, value in fixed.items():
        facility = as_integer("each facility in fixed", key, 0, facilities - 1)
        positions[facility] = as_array(f"fixed[{facility}]", value)
        if positions[facility].shape != (dimension,):
            raise ValueError(f"fixed[{facility}] must have {dimension} coordinates, not {value!r}")
    return dict(sorted(positions.items()))
