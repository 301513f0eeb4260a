"""Times the classic problem from points to optimum, with `cip` and with spopt.

python benchmarks/classic.py [--all-sites]
"""

import argparse
import functools
import sys
import time
from collections.abc import Callable
from pathlib import Path

import mclpif
from mclpif._sites import maximal_sites

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from reference_data import DATA, points_and_weights
from spopt_baseline import circle_intersections, spopt_optimum

RADIUS, FACILITIES = 0.1, 10
OPTIMA = {"AP200.txt": 163, "coord324.txt": 8949}


def seconds(find: Callable[[], float | None], optimum: float, runs: int) -> float:
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        found = find()
        times.append(time.perf_counter() - started)
        if found is None or round(found) != optimum:
            sys.exit(f"found {found}, but the optimum is {optimum}")
    return min(times)


def cip(problem: mclpif.Problem, solver: str) -> float | None:
    solution = mclpif.solve(problem, "cip", solver, threads=1)
    return solution.objective if solution.status == "optimal" else None


def spopt(problem: mclpif.Problem, all_sites: bool) -> float:
    sites = circle_intersections(problem.points, RADIUS) if all_sites else maximal_sites(problem)[0]
    return float(spopt_optimum(problem, sites))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all-sites", action="store_true", help="keep spopt's dominated sites")
    all_sites = parser.parse_args().all_sites
    if not DATA.is_dir():
        sys.exit(f"the paper's benchmark files are not in {DATA}")
    print("| File | Optimum | spopt, s | `cip` on Gurobi, s | Ratio | `cip` on SCIP, s | Ratio |")
    print("| --- " + "| ---: " * 6 + "|")
    for file, optimum in OPTIMA.items():
        points, weights = points_and_weights(f"points/{file}")
        problem = mclpif.Problem(points, RADIUS, FACILITIES, graph="none", weights=weights)
        baseline = seconds(
            functools.partial(spopt, problem, all_sites), optimum, 1 if all_sites else 3
        )
        ours = [seconds(functools.partial(cip, problem, s), optimum, 3) for s in ("gurobi", "scip")]
        cells = " | ".join(f"{each:.3f} | {baseline / each:.1f}" for each in ours)
        print(f"| {file} | {optimum:,} | {baseline:.2f} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
