"""Getting the kernels that pinning needs ready before they are asked for. As a program, it fills their cache."""

import gc

from .document import Document
from .dp.corridor import Corridor
from .dp.kernel import fill_rows
from .dp.problem import Bonus, Problem
from .dp.solve import solve
from .runtime.jit import awaits_caching

_ROWS = {"a": "MKVLTAGHEWCDRSQ-", "b": "MKVLTAG-EWCDRSQN", "c": "M-VLSAGHEWCNRSQN"}
_PIN = "pin a:4 b:7"


def load_kernels() -> float:
    document = Document.from_rows(_ROWS)
    document.add(_PIN)
    document.remove(_PIN)
    return document.score


def cache_is_cold() -> bool:
    return awaits_caching(fill_rows)


def fill_cache() -> None:
    gc.disable()  # compiling makes many objects, and this process ends with it
    solve(Problem.sparse(Bonus.none(1), Corridor.open(1, 1)))  # first, as every method soon needs it
    load_kernels()
    Document.from_rows(_ROWS).align(method="progressive")


if __name__ == "__main__":
    fill_cache()
