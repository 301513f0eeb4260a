"""Times the command line and its files, each beside a baseline. Prints a Markdown table."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

ROWS = 1_000_000
MCLPIF = ("-m", "mclpif")


def measure(*arguments):
    """The seconds, peak megabytes and output of a Python process."""
    started = time.perf_counter()
    # Through a small launcher, since a child starts with its parent's peak memory.
    launcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024, file=sys.stderr)"
    )
    command = [sys.executable, "-S", "-c", launcher, sys.executable, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return time.perf_counter() - started, float(done.stderr.split()[-1]), done.stdout


def report(task, ours, baseline, theirs):
    print(
        f"| {task} | {ours[0]:.2f} s, {ours[1]:.0f} MB | {baseline} "
        f"| {theirs[0]:.2f} s, {theirs[1]:.0f} MB | {ours[0] / theirs[0]:.1f} |",
        flush=True,
    )


def reading(random):
    frame = pd.DataFrame(random.random((ROWS, 2)).round(6), columns=["x", "y"])
    frame["population"] = random.integers(1, 5000, ROWS)
    frame["name"] = [f"Place {row}" for row in range(ROWS)]
    for task, options in (("commas", {}), ("decimal commas", {"sep": ";", "decimal": ","})):
        frame.to_csv("rows.csv", index=False, **options)
        report(
            f"Read {ROWS:,} named rows, {task}",
            measure("-c", "import mclpif; mclpif.read_points('rows.csv')"),
            "`pandas.read_csv`, told the format",
            measure("-c", f"import pandas; pandas.read_csv('rows.csv', **{options})"),
        )


def streaming(random):
    for count in (2000, 8000):
        np.savetxt("points.txt", random.random((count, 2)) * count**0.5)
        command = (*MCLPIF, "conflicts", "points.txt", "-R", "0.4", "-r", "0.8", "--family", "int1")
        written = measure(*command, "--json", "--output", "conflicts.csv")
        rows = json.loads(written[2])["int1"]
        report(f"Write {rows:,} conflicts", written, "counting them", measure(*command))


def suite():
    count = 500
    Path("few.csv").write_text("0,0\n5,0\n20,0\n")
    rows = "".join(f"few.csv,line,2,1,{4 + row / count}\n" for row in range(count))
    Path("manifest.csv").write_text("file,graph,facilities,radius,link_range\n" + rows)
    loop = (
        f"import mclpif\nfor row in range({count}): mclpif.solve("
        f"mclpif.Problem([(0, 0), (5, 0), (20, 0)], 1, 2, 4 + row / {count}), threads=1)"
    )
    report(
        f"A suite of {count} tiny instances",
        measure(*MCLPIF, "suite", "manifest.csv", "--output", "results.jsonl"),
        "a loop over `solve`",
        measure("-c", loop),
    )


def main():
    print("| Task | mclpif | Baseline | Baseline's cost | Time ratio |\n" + "| --- " * 5 + "|")
    report(
        "`mclpif --help`",
        measure(*MCLPIF, "--help"),
        "importing NumPy",
        measure("-c", "import numpy"),
    )
    random = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        reading(random)
        streaming(random)
        suite()


if __name__ == "__main__":
    main()
