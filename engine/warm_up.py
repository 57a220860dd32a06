"""Getting the kernels that pinning needs ready before they are asked for. As a program, it fills their cache."""

from .document import Document
from .jit import awaits_caching

_ROWS = {"a": "MKVLTAGHEWCDRSQ-", "b": "MKVLTAG-EWCDRSQN", "c": "M-VLSAGHEWCNRSQN"}
_PIN = "pin a:4 b:7"


def load_kernels() -> float:
    document = Document.from_rows(_ROWS)
    document.add(_PIN)
    document.remove(_PIN)
    return document.score


def cache_is_cold() -> bool:
    from .dp.kernel import fill_rows

    return awaits_caching(fill_rows)


def fill_cache() -> None:
    load_kernels()
    Document.from_rows(_ROWS).align(method="progressive")


if __name__ == "__main__":
    fill_cache()
