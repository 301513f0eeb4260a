"""Prints the figures of the kernel's benchmarks as a table for docs/benchmarks.md."""

import time

import pytest

_TABLE = pytest.StashKey[list[str]]()


@pytest.fixture
def report(request):
    table = request.config.stash.setdefault(_TABLE, [])
    return lambda *cells: table.append(f"| {' | '.join(cells)} |")


@pytest.fixture
def measure(benchmark):
    """Benchmarks a call, and returns its least time and its result."""

    def run(call, rounds):
        result = benchmark.pedantic(call, rounds=rounds)
        return benchmark.stats.stats.min, result

    return run


@pytest.fixture(scope="session")
def least_time():
    """The same for the baseline, since a test can benchmark only one call."""

    def run(call, rounds):
        times = []
        for _ in range(rounds):
            start = time.perf_counter()
            result = call()
            times.append(time.perf_counter() - start)
        return min(times), result

    return run


def pytest_terminal_summary(terminalreporter, config):
    if table := config.stash.get(_TABLE, []):
        terminalreporter.section("for docs/benchmarks.md")
        header = "| Case | mclpif | Compared with | Ratio |", "| --- | --- | --- | --- |"
        terminalreporter.line("\n".join([*header, *table]))
