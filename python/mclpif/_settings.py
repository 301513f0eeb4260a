"""What a method is told, and what it reports."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from mclpif._solution import Statistics
from mclpif._types import Floats, Ints


@dataclass(frozen=True)
class Progress:
    """The state of a running solve."""

    seconds: float
    objective: float | None
    bound: float


@dataclass(frozen=True)
class Settings:
    """The checked arguments of `solve`."""

    solver: str = "auto"
    time_limit: float | None = None
    threads: int = 1
    seed: int = 0
    iterations: int | None = None
    cuts: str = "core"
    conflicts: str = "minimal"
    tree_model: str = "subtour"
    placement: str = "room"
    verbose: bool = False
    solver_params: Mapping[str, object] = field(default_factory=dict)
    progress: Callable[[Progress], None] | None = None
    started: float = field(default_factory=time.monotonic)

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def remaining(self) -> float:
        """Seconds left; infinite without a limit."""
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed())

    def report(self, objective: float | None, bound: float) -> None:
        if self.progress is not None:
            self.progress(Progress(self.elapsed(), objective, bound))


@dataclass
class Outcome:
    """What a method found, before it is checked."""

    solver: str
    #: Whether the search ran to its end: the plan is optimal or, without a plan, none exists.
    proved: bool = False
    bound: float = math.inf
    locations: Floats | None = None
    #: Needed only for a tree.
    links: Ints | None = None
    #: The points that the method means to serve; others within reach are added.
    assignment: Ints | None = None
    #: Set where side constraints forbid adding points to the assignment.
    assignment_is_final: bool = False
    statistics: Statistics = field(default_factory=Statistics)
    message: str = ""
    interrupted: bool = False
