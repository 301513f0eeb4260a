"""Runs a program on Gurobi or SCIP. No other part of the library imports a solver."""

from typing import TYPE_CHECKING

from mclpif._formulations.judge import Judge
from mclpif._formulations.program import Program
from mclpif._settings import Settings
from mclpif._solvers.session import Run, Session, SolverUnavailable

if TYPE_CHECKING:
    from gurobipy import Env

    from mclpif._solvers.gurobi import Loaded


def run(
    program: Program,
    judge: Judge | None,
    settings: Settings,
    session: Session,
    cutoff: float | None = None,
) -> Run:
    """Looks for the best solution that is worth more than `cutoff` and that `judge` accepts."""
    # SCIP's parameters are paths, and Gurobi's are words, so `auto` can tell whose they are.
    meant_for_scip = ["/" in str(name) for name in settings.solver_params]
    if settings.solver == "gurobi" or (settings.solver == "auto" and not any(meant_for_scip)):
        try:
            with load_in_gurobi(program, judge, session) as loaded:
                return loaded.run(settings, cutoff)
        except SolverUnavailable:
            if settings.solver == "gurobi" or settings.solver_params:
                raise
    from mclpif._solvers import scip

    return scip.run(program, judge, settings, session, cutoff)


def load_in_gurobi(
    program: Program, judge: Judge | None, session: Session, env: "Env | None" = None
) -> "Loaded":
    try:
        from mclpif._solvers.gurobi import Loaded
    except ImportError as error:
        raise SolverUnavailable(
            f'gurobipy cannot be loaded ({error}); run "pip install gurobipy", or use solver="scip"'
        ) from None
    return Loaded(program, judge, session, env)
