"""Puts the models `nl`, `ip`, `inc1` and `inc2` together from their parts."""

from dataclasses import dataclass

from mclpif._formulations.assignment import Assignment
from mclpif._formulations.big_m import add_positions, is_exact_for
from mclpif._formulations.budget import ModelTooLarge
from mclpif._formulations.families import FamilyRows
from mclpif._formulations.judge import Judge
from mclpif._formulations.program import Program
from mclpif._formulations.symmetry import add_symmetry_rows
from mclpif._formulations.trees import add_tree
from mclpif._problem import Problem
from mclpif._settings import Settings
from mclpif._types import Floats


@dataclass(frozen=True)
class Built:
    model: Assignment
    judge: Judge
    #: The families that were too large to list, and are left to the callback.
    deferred: tuple[str, ...] = ()

    def afresh(self) -> "Built":
        """The same model, with a judge that has done nothing yet."""
        return Built(self.model, self.judge.afresh(), self.deferred)


def build(
    program: Program,
    problem: Problem,
    weights: Floats,
    method: str,
    settings: Settings,
    *,
    is_open: bool = False,
) -> Built:
    """With `is_open`, the user may add rows or take the model away, so every numbering of the
    facilities is kept and every family is listed.
    """
    as_published = settings.cuts == "paper"
    model = Assignment(program, problem, weights)
    if model.chooses_links:
        add_tree(model, settings.tree_model)
    if not (as_published or is_open):
        add_symmetry_rows(model)
    if method == "nl":
        add_positions(model, with_tangents=not as_published)
        return Built(model, Judge(model, use_cores=not as_published))

    try:
        rows = FamilyRows(model, settings, may_defer=not is_open)
        deferred = rows.add(method)
    except MemoryError:
        raise ModelTooLarge("the conflicts of this model would not fit in memory") from None
    judge = Judge(
        model,
        use_cores=not as_published,
        at_incumbents=rows.separator(),
        at_nodes=rows.separator(deferred) if deferred else None,
    )
    return Built(model, judge, deferred)


def what_rows_miss(model: Assignment, method: str, tree_model: str) -> str:
    """Why a model's rows admit assignments that are no plans; empty if they admit none."""
    problem, reasons = model.problem, []
    if method != "nl":
        if len(model.links):
            reasons.append("conflicts cannot rule out every assignment that has no placement")
    elif is_exact_for(problem.norm) or problem.points.shape[1] == 1:
        reasons.append("big-M rows let near misses through")
    else:
        reasons.append("tangent planes stand in for the cones of this norm")
    if model.chooses_links and tree_model == "subtour" and problem.facilities > 3:
        reasons.append("subtours are not excluded")
    return ", and ".join(reasons)
