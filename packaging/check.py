"""Runs a built bundle's commands, with an empty home and no Python, and confirms that kernels are compiled once.

python packaging/check.py dist/pinalign/pinalign
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parents[1] / "resources" / "examples" / "adaptors.fa"
COMMANDS = (
    ["--version"],
    ["--import-everything"],
    ["--fill-kernel-cache"],  # the editor starts this one unseen, and would not tell of its failing
    ["align", str(EXAMPLE), "--method", "progressive", "--matrix", "BLOSUM45", "-o", "aligned.sto"],
    ["render", "aligned.sto", "--annotations", str(EXAMPLE.with_suffix(".gff3")), "-o", "figure.pdf"],
)


def run_commands(program: Path, home: Path, folder: Path) -> dict[Path, int]:
    """Returns when each cached kernel was written."""
    environment = {name: str(home) for name in ("HOME", "USERPROFILE", "LOCALAPPDATA")}
    environment |= {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP") if name in os.environ}
    folder.mkdir()
    for words in COMMANDS:
        subprocess.run([program, *words], cwd=folder, env=environment, check=True)
    return {path: path.stat().st_mtime_ns for path in home.rglob("*.nbc")}


def main() -> None:
    program = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        first, second = (run_commands(program, home, home / folder) for folder in ("first", "second"))
    if not first:
        sys.exit("No kernel was cached.")
    if second != first:
        sys.exit(f"The second run compiled {len(second.items() - first.items())} kernels again.")
    print(f"The bundle works: {len(first)} kernels were compiled once, and then reused from another folder.")


if __name__ == "__main__":
    main()
