"""Maximal covering location in the plane, with facilities that stay linked."""

from mclpif._conflicts import Conflicts, Violation
from mclpif._io.plan_json import load
from mclpif._io.plans import save
from mclpif._io.points import Points, read_points
from mclpif._io.table import InputWarning
from mclpif._modelling import Formulation, GurobiModel, conflict_rows
from mclpif._norms import PolyhedralNorm
from mclpif._placement import Core, Placement, place
from mclpif._plot.charts import plot_sweep
from mclpif._plot.plan import plot
from mclpif._plot.regions import plot_conflict, plot_regions
from mclpif._problem import Problem
from mclpif._settings import Progress
from mclpif._solution import Solution, Statistics, Status
from mclpif._solve import solve
from mclpif._sweep import sweep
from mclpif._verify import verify

__all__ = [
    "Conflicts",
    "Core",
    "Formulation",
    "GurobiModel",
    "InputWarning",
    "Placement",
    "Points",
    "PolyhedralNorm",
    "Problem",
    "Progress",
    "Solution",
    "Statistics",
    "Status",
    "Violation",
    "conflict_rows",
    "load",
    "place",
    "plot",
    "plot_conflict",
    "plot_regions",
    "plot_sweep",
    "read_points",
    "save",
    "solve",
    "sweep",
    "verify",
]
