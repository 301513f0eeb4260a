"""Maximal covering location in the plane, with facilities that stay linked."""

from mclpif._modelling import Formulation, GurobiModel, conflict_rows
from mclpif._norms import PolyhedralNorm
from mclpif._placement import Core, Placement, place
from mclpif._problem import Problem
from mclpif._settings import Progress
from mclpif._solution import Solution, Statistics, Status
from mclpif._solve import solve

__all__ = [
    "Core",
    "Formulation",
    "GurobiModel",
    "Placement",
    "PolyhedralNorm",
    "Problem",
    "Progress",
    "Solution",
    "Statistics",
    "Status",
    "conflict_rows",
    "place",
    "solve",
]
