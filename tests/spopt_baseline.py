"""The classic problem as a user of spopt would solve it."""

import numpy as np
import pulp
from scipy.spatial.distance import cdist
from spopt.locate import MCLP


def circle_intersections(points, radius):
    """Church's candidate sites for one radius: the points, and where their circles cross."""
    first, second = (points[index] for index in np.triu_indices(len(points), 1))
    half = np.hypot(*(second - first).T) / 2
    cross = (half > 0) & (half <= radius * (1 + 1e-9))
    middle, half = (first + second)[cross] / 2, half[cross, None]
    normal = (second - first)[cross, ::-1] * (1, -1) / (2 * half)
    aside = normal * np.sqrt(np.maximum(radius**2 - half**2, 0))
    return np.vstack([points, middle + aside, middle - aside])


def spopt_optimum(problem, sites):
    reach = problem.radius[0] * (1 + 1e-7)
    costs = cdist(problem.points, sites)
    model = MCLP.from_cost_matrix(costs, problem.weights, reach, problem.facilities)
    model.solve(pulp.PULP_CBC_CMD(msg=False), results=False)
    return model.problem.objective.value()
