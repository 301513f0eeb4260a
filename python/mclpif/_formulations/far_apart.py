"""Clique rows in place of the pair rows int1, int3p and int4p, and their like at any distance.

Facilities at most h links apart cannot serve points more than R[a] + R[b] + h r apart. So take
points that are all that far from each other, and facilities that are all that near: between them
the facilities serve at most one of the points.
"""

import itertools
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array, hstack, kron

from mclpif._formulations.assignment import Assignment
from mclpif._formulations.cliques import clique_cover
from mclpif._formulations.program import sparse_rows

#: The family for each number of links; rows for more links are counted as `far`.
FAR_FAMILIES = ("int1", "int3p", "int4p")
# No method needs the `far` rows, so they are added only while they stay small.
_MOST_FAR_ENTRIES = 1_000_000


def add_clique_rows(model: Assignment, cliques: Callable[[int], csr_array], most_hops: int) -> None:
    """The rows of `cliques(h)` are cliques that cover all pairs too far apart for h links."""
    program, p = model.program, model.problem.facilities
    longest = min(2, p - 1) if model.chooses_links else model.hops[np.isfinite(model.hops)].max()
    far_entries = 0
    for hops in range(min(most_hops, int(longest)) + 1):
        name = FAR_FAMILIES[hops] if hops < len(FAR_FAMILIES) else "far"
        points = cliques(hops).astype(np.float64)
        count = points.shape[0]
        if count == 0:
            # Points that are near enough for so many links are near enough for more.
            break
        if model.chooses_links and hops:
            program.budget.foresee(f"{name} rows", rows=count * p ** (hops + 1) // 2)
            facilities, links = _paths(model, hops)
        else:
            facilities, links = _near_facilities(model, hops), None
        rows, entries = count * facilities.shape[0], points.nnz * facilities.nnz
        far_entries += entries * (name == "far")
        if far_entries > _MOST_FAR_ENTRIES:
            break
        program.budget.foresee(f"{name} rows", rows=rows, entries=entries)
        matrix = csr_array(kron(points, facilities, format="csr"))
        if links is None:
            program.add_matrix(name, matrix, 1, waiting=True)
        else:
            # Each end serves at most one of the points anyway, so one missing link frees the row.
            both = hstack([matrix, kron(np.ones((count, 1)), links, format="csr")], format="csr")
            program.add_matrix(name, csr_array(both), 1 + hops, waiting=True)


def _near_facilities(model: Assignment, hops: int) -> csr_array:
    if hops == 0:
        return sparse_rows(np.arange(len(model.hops))[:, None], len(model.hops))
    return clique_cover(model.hops <= hops, model.hops == hops, model.program.budget)


def _paths(model: Assignment, hops: int) -> tuple[csr_array, csr_array]:
    """The two ends, and the links, of each path of so many links that a tree may have."""
    p = model.problem.facilities
    paths = np.array(
        [way for way in itertools.permutations(range(p), hops + 1) if way[0] < way[-1]]
    )
    links = model.x[paths[:, :-1], paths[:, 1:]] - model.z.size
    return sparse_rows(paths[:, [0, -1]], p), sparse_rows(links, len(model.links))
