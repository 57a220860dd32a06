"""Accuracy, time and memory of the default method on about 100, 1,000 and 10,000 proteins, beside FAMSA 2.

    python -m benchmarks.scaling [100 1000 10000 BB30005] [--method progressive] [--every N]

Both run in process on two threads. Pinalign has a process of its own for each size, whose peak memory is given (Linux
only). "Alone" is Pinalign on just the rows that the reference holds.
"""

import argparse
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.common import Family, Rows, data_folder, families, peak_megabytes, print_table, seconds
from pinalign.engine.document.internal import InternalDocument

SIZES = ("100", "1000", "10000", "BB30005")
THREADS = 2


def famsa(sequences: Rows) -> tuple[Rows, float]:
    import pyfamsa

    given, results = [pyfamsa.Sequence(name.encode(), text.encode()) for name, text in sequences.items()], []
    elapsed = seconds(lambda: results.append(pyfamsa.Aligner(threads=THREADS).align(given)))
    return {each.id.decode(): each.sequence.decode() for each in results[0]}, elapsed


def ours(family: Family, sequences: Rows, method: str) -> tuple[float, float, float]:
    """SP, TC and seconds."""
    document = InternalDocument.from_rows(sequences)
    elapsed = seconds(lambda: document.align(method=method, threads=THREADS))
    return *family.score(document.snapshot.alignment), elapsed


def measure(chosen: list[Family], method: str) -> np.ndarray:
    """For each family: our SP, TC, seconds and peak memory, and then SP and TC of its reference rows alone."""
    ours(chosen[0], dict(list(chosen[0].sequences.items())[:200]) | reference_rows(chosen[0]), method)  # loads kernels
    found = []
    for family in chosen:
        whole = *ours(family, family.sequences, method), peak_megabytes()
        found.append([*whole, *ours(family, reference_rows(family), method)[:2]])
    return np.array(found)


def reference_rows(family: Family) -> Rows:
    return {name: family.sequences[name] for name in family.reference.names}


def rows_of(size: str, options: argparse.Namespace) -> list[list[str]]:
    if size.isdigit():
        chosen = [family for family in families("balifam") if family.name.endswith(f".{size}")][:: options.every]
    else:
        chosen = [Family(data_folder() / "balibase3" / f"{size}.afa")]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        found = process.submit(measure, chosen, options.method).result()
    theirs = np.array([(*each.score(rows), elapsed) for each in chosen for rows, elapsed in [famsa(each.sequences)]])
    for family, mine, peer in zip(chosen, found, theirs, strict=True):
        print(family.name, *mine.round(3), "FAMSA", *peer.round(3), sep="\t", file=sys.stderr)
    parts = {f"{len(chosen)} sets of {int(size):,}": slice(None)} if len(chosen) > 2 else {}
    return [
        summary(title, found[part], theirs[part])
        for title, part in (parts or {each.name: slice(k, k + 1) for k, each in enumerate(chosen)}).items()
    ]


def summary(title: str, found: np.ndarray, theirs: np.ndarray) -> list[str]:
    (sp, tc, elapsed, _, *alone), (*peer, peer_elapsed) = found.mean(axis=0), theirs.mean(axis=0)
    scores = ("{:.3f} / {:.3f}".format(*pair) for pair in ((sp, tc), alone, peer))
    times = f"{elapsed:.2f}", f"{peer_elapsed:.2f}", f"{elapsed / peer_elapsed:.2f}"
    return [title, *scores, *times, f"{found[:, 3].max():,.0f} MB"]


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sizes", nargs="*", metavar="SIZE", default=SIZES)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every N-th family")
    options = parser.parse_args(argv)
    heading = ["input", "SP / TC", "alone", "FAMSA 2", "seconds", "FAMSA's", "times as long", "peak memory"]
    print_table(heading, (row for size in options.sizes for row in rows_of(size, options)))


if __name__ == "__main__":
    main()
