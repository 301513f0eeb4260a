"""Runs the command: inside the test's process where that is enough, since it is much faster."""

import contextlib
import io
import json
import shlex
import sys
import time
from dataclasses import dataclass

from mclpif._cli import main

COMMAND = [sys.executable, "-m", "mclpif"]


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*parts):
    """Text is split like a shell line; a path is one argument."""
    arguments = [a for p in parts for a in (shlex.split(p) if isinstance(p, str) else [str(p)])]
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main(arguments)
        except SystemExit as end:
            return Finished(end.code or 0, out.getvalue(), err.getvalue())
    raise AssertionError("the command did not set an exit status")


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
