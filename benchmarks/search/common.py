"""What the benchmarks of the search share."""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import mclpif

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
import reference_data

PROVED = ("optimal", "infeasible")
problem_of, row_name = reference_data.problem_of, reference_data.row_name


def table(name):
    if not reference_data.DATA.is_dir():
        sys.exit(f"the paper's benchmark files are not in {reference_data.DATA}")
    return reference_data.table(name)


def on_two_workers(function, items):
    with ProcessPoolExecutor(2, initializer=warm_up) as pool:
        return list(pool.map(function, items))


def warm_up():
    """Keeps imports out of the first instance's time."""
    for method in ("auto", "inc1"):
        mclpif.solve(mclpif.Problem([(0, 0), (1, 0)], 0.1, 2, 1), method, "scip", threads=1)


def print_table(header, rows):
    for cells in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(map(str, cells))} |")
    print()
