"""The front door: from a problem to a checked solution."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from mclpif._arguments import as_choice, as_integer, as_non_negative, as_threads
from mclpif._check import conclude
from mclpif._explain import fixed_too_far_apart, why_infeasible
from mclpif._methods import METHODS, run_method
from mclpif._on_earth import run_on_earth
from mclpif._problem import Problem
from mclpif._settings import Outcome, Progress, Settings
from mclpif._solution import Solution

SOLVERS = ("auto", "gurobi", "scip")
# Gurobi takes no more seeds than this.
_SEEDS = 2_000_000_001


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
    given = Settings(
        solver=solver,
        time_limit=time_limit,
        threads=as_threads(threads),
        seed=seed,
        iterations=iterations,
        cuts=cuts,
        conflicts=conflicts,
        tree_model=tree_model,
        placement=placement,
        verbose=verbose,
        solver_params=solver_params or {},
        progress=progress,
    )
    settings = _checked(given)
    used, outcome = _run(problem, as_choice("method", method, METHODS), settings)
    return conclude(problem, outcome, used, settings)


def require_valid_options(method: str, options: Mapping[str, Any]) -> None:
    """Raises now what `solve` would raise about these keyword arguments."""
    as_choice("method", method, METHODS)
    _checked(Settings(**options))


def _checked(given: Settings) -> Settings:
    time_limit, iterations = given.time_limit, given.iterations
    if time_limit is not None and not np.array_equal(time_limit, math.inf):
        time_limit = as_non_negative("time_limit", time_limit)
    if not isinstance(given.solver_params, Mapping):
        raise ValueError(f"solver_params must map names to values, not {given.solver_params!r}")
    if given.progress is not None and not callable(given.progress):
        raise ValueError(f"progress must be a function, not {given.progress!r}")
    return dataclasses.replace(
        given,
        solver=as_choice("solver", given.solver, SOLVERS),
        time_limit=time_limit,
        threads=as_threads(given.threads),
        seed=as_integer("seed", given.seed, 0) % _SEEDS,
        iterations=None if iterations is None else as_integer("iterations", iterations, 0, 2**62),
        cuts=as_choice("cuts", given.cuts, ("core", "paper")),
        conflicts=as_choice("conflicts", given.conflicts, ("minimal", "all")),
        tree_model=as_choice("tree_model", given.tree_model, ("subtour", "mtz", "flow")),
        placement=as_choice("placement", given.placement, ("room", "length")),
    )


def _run(problem: Problem, method: str, settings: Settings) -> tuple[str, Outcome]:
    if reason := fixed_too_far_apart(problem):
        return method, Outcome("native", proved=True, message=reason)
    run = run_method if problem.crs is None else run_on_earth
    try:
        used, outcome = run(problem, method, settings)
    except KeyboardInterrupt:
        return method, Outcome("native", interrupted=True, message="interrupted before any plan")
    if outcome.proved and outcome.locations is None:
        outcome.message = why_infeasible(problem)
    return used, outcome
