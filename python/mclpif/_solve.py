"""The front door: from a problem to a checked solution."""

import math
from collections.abc import Callable, Mapping

from mclpif._arguments import as_choice, as_integer, as_non_negative, as_threads
from mclpif._check import conclude
from mclpif._methods import METHODS, run_method
from mclpif._problem import Problem
from mclpif._settings import Progress, Settings
from mclpif._solution import Solution

SOLVERS = ("auto", "gurobi", "scip")


def solve(
    problem: Problem,
    method: str = "auto",
    solver: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
    cuts: str = "core",
    conflicts: str = "minimal",
    tree_model: str = "subtour",
    placement: str = "room",
    verbose: bool = False,
    solver_params: Mapping[str, object] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Solution:
    """Places the facilities. Ctrl-C returns the best plan so far.

    Args:
        problem: What to solve.
        method: `auto`, `nl`, `ip`, `inc1`, `inc2`, `heuristic`, or `cip` for the graph `none`.
        solver: `gurobi`, `scip`, or `auto` for Gurobi where its licence admits the model.
        time_limit: Seconds, model building included; `math.inf` for no limit at all.
        threads: All processors by default.
        seed: Seeds every random choice.
        iterations: Stops the heuristic after this many moves, which makes it repeatable.
        cuts: `core`, or `paper` for the paper's one-assignment cut with nothing added.
        conflicts: `minimal`, or `all` to give `ip` every conflict.
        tree_model: How a model makes its links a tree: `subtour`, `mtz` or `flow`.
        placement: `room` leaves the most room to the limits; `length` shortens the links.
        verbose: Whether the solver's log is shown.
        solver_params: Passed on to Gurobi or SCIP.
        progress: Called now and then with the best value and the bound.
    """
    if not isinstance(problem, Problem):
        raise ValueError(f"problem must be a mclpif.Problem, not {type(problem).__name__}")
    if time_limit is not None and time_limit != math.inf:
        time_limit = as_non_negative("time_limit", time_limit)
    settings = Settings(
        solver=as_choice("solver", solver, SOLVERS),
        time_limit=time_limit,
        threads=as_threads(threads),
        seed=as_integer("seed", seed, 0, 2_000_000_000),
        iterations=None if iterations is None else as_integer("iterations", iterations, 0, 2**62),
        cuts=as_choice("cuts", cuts, ("core", "paper")),
        conflicts=as_choice("conflicts", conflicts, ("minimal", "all")),
        tree_model=as_choice("tree_model", tree_model, ("subtour", "mtz", "flow")),
        placement=as_choice("placement", placement, ("room", "length")),
        verbose=verbose,
        solver_params=dict(solver_params or {}),
        progress=progress,
    )
    used, outcome = run_method(problem, as_choice("method", method, METHODS), settings)
    return conclude(problem, outcome, used, settings)
