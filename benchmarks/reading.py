"""Time and peak memory of opening each format at two sizes, to show that both grow in line with the file.

python -m benchmarks.reading [MEGABYTES ...]
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.common import print_table
from pinalign.engine import Document
from pinalign.engine.formats.catalogue import WRITABLE

COLUMNS = 2000
# A process of its own, so that its peak is that of opening alone. Linux only.
PROBE = """
import re, sys, time
from pinalign.engine import Document
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
before, start = peak(), time.perf_counter()
Document.open(sys.argv[1])
print(time.perf_counter() - start, peak() - before)
"""


def simulated(megabytes: float) -> Document:
    letters = np.frombuffer(b"ACDEFGHIKLMNPQRSTVWY-----", np.uint8)
    cells = letters[np.random.default_rng(0).integers(0, 25, (int(megabytes * 1e6 / COLUMNS), COLUMNS), np.uint8)]
    return Document.from_rows({f"s{number}": row.tobytes().decode() for number, row in enumerate(cells)})


def measurements(sizes: list[float]) -> Iterator[list[str]]:
    for megabytes in sizes:
        document = simulated(megabytes)
        for format in [*(key for key in WRITABLE if "strict" not in key), "project"]:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder) / f"input.{format}"
                if format == "project":
                    document.save(path)
                else:
                    document.export(path, format=format)
                seconds, peak = map(float, subprocess.check_output([sys.executable, "-c", PROBE, path]).split())
                size = path.stat().st_size
            yield [format, f"{size / 1e6:.0f}", f"{seconds:.2f}", f"{peak / 1e6:.0f}", f"{peak / size:.1f}"]


if __name__ == "__main__":
    heading = ["format", "file, MB", "seconds", "peak memory, MB", "memory / file"]
    print_table(heading, measurements([float(size) for size in sys.argv[1:]] or [10, 100]))
