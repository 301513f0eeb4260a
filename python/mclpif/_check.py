"""Checks plans by plain distance arithmetic, and turns checked outcomes into solutions."""

import dataclasses
import math

import numpy as np

from mclpif._graphs import hops
from mclpif._norms import lengths
from mclpif._problem import Problem
from mclpif._settings import Outcome, Settings
from mclpif._solution import Solution, Status
from mclpif._types import Floats, Ints


def faults(problem: Problem, locations: Floats, assignment: Ints, links: Ints) -> list[str]:
    """The rules that a plan breaks, with the first offender of each; empty for a valid plan."""
    if not np.isfinite(locations).all():
        return ["a facility has no finite position"]
    found = []
    served = np.flatnonzero(assignment >= 0)
    distance = problem._between(problem.points[served], locations[assignment[served]])
    for at in np.flatnonzero(distance > problem._checked.radius[served])[:1]:
        i = served[at]
        found.append(
            f"point {i} is {distance[at]:.9g} from facility {assignment[i]}, "
            f"beyond its radius of {problem.radius[i]:.9g}"
        )
    length = problem._between(locations[links[:, 0]], locations[links[:, 1]])
    for at in np.flatnonzero(length > problem._checked.link_range)[:1]:
        found.append(
            f"link {links[at, 0]}-{links[at, 1]} is {length[at]:.9g} long, "
            f"beyond the link range of {problem._limits.link_range:.8g}"
        )
    if not _is_the_graph(problem, links):
        found.append(f"the links do not form the graph {problem.graph}")
    loads = np.bincount(assignment[served], minlength=problem.facilities)
    for j in np.flatnonzero(problem._needs_point & (loads == 0))[:1]:
        found.append(f"facility {j} serves no point of its own")
    moved = [j for j, at in problem.fixed.items() if not np.array_equal(locations[j], at)]
    found.extend(f"fixed facility {j} has moved" for j in moved[:1])
    return found


def serve_all_in_reach(problem: Problem, locations: Floats, meant: Ints | None) -> Ints:
    """Gives each point in reach to its nearest facility, but leaves none without its own point.

    `meant` is a method's assignment. It decides the points that lie a rounding error too far.
    """
    count = len(problem.points)
    assignment = np.full(count, -1, dtype=np.int64)
    nearest = np.full(count, math.inf)
    candidates = []
    for j, location in enumerate(locations):
        distance = _distances_from(problem, location)
        in_reach = distance <= problem._limits.radius
        if meant is not None:
            in_reach |= meant == j
        reached = np.flatnonzero(in_reach)
        closer = reached[distance[reached] < nearest[reached]]
        assignment[closer], nearest[closer] = j, distance[closer]
        # With p candidates a facility finds a point whatever the others take.
        candidates.append(reached[: problem.facilities])
    loads = np.bincount(assignment[assignment >= 0], minlength=problem.facilities)
    if np.any(problem._needs_point & (loads == 0)):
        _give_own_points(problem, candidates, assignment)
    return assignment


def conclude(problem: Problem, outcome: Outcome, method: str, settings: Settings) -> Solution:
    """The solution for an outcome. No plan reaches a user but through here."""
    bound = min(outcome.bound, math.fsum(problem.weights))
    solution = Solution(
        status=Status.INFEASIBLE if outcome.proved else Status.UNKNOWN,
        objective=None,
        bound=None if outcome.proved else bound,
        locations=None,
        assignment=None,
        links=None,
        method=method,
        solver=outcome.solver,
        statistics=outcome.statistics,
        message=outcome.message,
        interrupted=outcome.interrupted,
    )
    if outcome.locations is not None:
        links = outcome.links if problem.links is None else problem.links
        assert links is not None
        assignment = outcome.assignment
        if assignment is None or not outcome.assignment_is_final:
            assignment = serve_all_in_reach(problem, outcome.locations, assignment)
        if broken := faults(problem, outcome.locations, assignment, links):
            raise RuntimeError(f"a bug in mclpif: {method} made a plan in which {broken[0]}")
        objective = math.fsum(problem.weights[assignment >= 0])
        optimal = outcome.proved or objective >= bound
        solution = dataclasses.replace(
            solution,
            status=Status.OPTIMAL if optimal else Status.FEASIBLE,
            objective=objective,
            bound=objective if optimal else bound,
            locations=outcome.locations,
            assignment=assignment,
            links=links,
        )
    solution.statistics.total_seconds = settings.elapsed()
    return solution


def _distances_from(problem: Problem, location: Floats) -> Floats:
    if problem._ground is None:
        return lengths(problem.points - location, problem.norm)
    return problem._ground.distances_against(location, problem._limits.radius)


def _is_the_graph(problem: Problem, links: Ints) -> bool:
    if problem.links is not None:
        return sorted(np.sort(links, axis=1).tolist()) == list(problem.links.tolist())
    connected = np.isfinite(hops(links, problem.facilities)).all()
    return len(links) == problem.facilities - 1 and bool(connected)


def _give_own_points(problem: Problem, candidates: list[Ints], assignment: Ints) -> None:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    needy = np.flatnonzero(problem._needs_point)
    columns = np.concatenate([candidates[j] for j in needy])
    starts = np.cumsum([0, *(len(candidates[j]) for j in needy)])
    reach = csr_array((np.ones(len(columns)), columns, starts), (len(needy), len(assignment)))
    own = maximum_bipartite_matching(reach, perm_type="column")
    assignment[own[own >= 0]] = needy[own >= 0]
