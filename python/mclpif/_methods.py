"""Sends a problem to the method that was asked for."""

from mclpif._problem import Problem
from mclpif._settings import Outcome, Settings

METHODS = ("auto", "nl", "ip", "inc1", "inc2", "heuristic", "cip")


def run_method(problem: Problem, method: str, settings: Settings) -> tuple[str, Outcome]:
    """The name of the method that ran, and what it found."""
    if method in ("auto", "heuristic"):
        raise NotImplementedError(method)
    from mclpif._exact_model import solve_model

    return method, solve_model(problem, method, settings)
