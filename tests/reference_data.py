"""The paper's worked examples, and the benchmark files that stand beside the checkout."""

import csv
import functools
from pathlib import Path

import numpy as np
import pytest

import mclpif

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the paper's benchmark files are not in ../shared/data"
)

EXAMPLE_1 = np.loadtxt(ROOT / "examples" / "example1.csv", delimiter=",", skiprows=1)
# With R = 0.1, r = 0.3 and p = 6: (the optimum, the optimum with idle facilities allowed).
EXAMPLE_1_OPTIMA = {
    "none": (13, 13),
    "complete": (6, 6),
    "cycle": (10, 11),
    "line": (12, 12),
    "star": (10, 11),
    "ring-star": (9, 9),
    "fan": (10, 11),
    "matching": (12, 12),
}
EXAMPLE_2 = [(0, 0), (1, 0), (3.25, 0), (5, 0), (6, 0)]


def table(name):
    """The rows of a reference table; none where the data is absent."""
    if not DATA.is_dir():
        return []
    with (DATA / name).open(newline="") as file:
        return list(csv.DictReader(file))


@functools.cache
def points_and_weights(file):
    values = np.loadtxt(DATA / file, delimiter="," if file.endswith(".csv") else None, skiprows=1)
    return values[:, :2], values[:, 2] if values.shape[1] > 2 else None


def problem_of(row, **changes):
    points, weights = points_and_weights(row["file"])
    arguments = {
        "points": points,
        "weights": weights,
        "radius": float(row["radius"]),
        "facilities": int(row["facilities"]),
        "link_range": float(row["link_range"]),
        "graph": row["graph"],
    }
    return mclpif.Problem(**arguments | changes)


def row_name(row):
    fields = [row[key] for key in ("graph", "facilities", "radius", "link_range")]
    return "-".join([Path(row["file"]).stem, *fields])
