"""Scanning the sequences with the user's profile HMMs, through the optional pyhmmer."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..fileio.text import reading
from ..model import Alignment, Annotation, Stretch
from ..runtime.jobs import report
from .readers.hmmer import INCLUSION_EVALUE

INSTALL_COMMAND = 'python -m pip install "pyhmmer>=0.11"'
HOW_TO_INSTALL = (
    "Scanning with an HMM file needs pyhmmer, which is not installed. Add it to the Python environment "
    f"that runs Pinalign with: {INSTALL_COMMAND}"
)
LONGEST_SEQUENCE = 100_000  # HMMER's limit for this kind of search
MODEL_BYTES_PER_POSITION = 460  # of a protein model as text, to estimate progress


def can_scan() -> bool:
    """Whether the optional pyhmmer is installed."""
    return find_spec("pyhmmer") is not None


def scan(path: Path, alignment: Alignment, protein: bool) -> list[Annotation]:
    """The domains that the profiles of a HMMER file find in the sequences.

    A profile's gathering threshold is used where it has one, and otherwise an E-value. Profiles are read one at a
    time, so a file as large as Pfam needs little memory.
    """
    if not can_scan():
        raise InputError(HOW_TO_INSTALL)
    if long := next((sequence for sequence in alignment.sequences if len(sequence) > LONGEST_SEQUENCE), None):
        raise InputError(
            f"HMMER scans sequences of up to {LONGEST_SEQUENCE:,} residues, but {long.name} has {len(long):,}"
        )
    found: list[tuple[float, Annotation]] = []
    targets: dict[str, Any] = {}
    models = 0
    with reading(str(path)):
        for model in _models(path):
            models += 1
            if model.alphabet.is_amino() != protein:
                kinds = ("nucleotides", "proteins")
                raise InputError(f"{_text(model.name)} models {kinds[not protein]}, not {kinds[protein]}")
            if (key := repr(model.alphabet)) not in targets:
                targets[key] = _digital(alignment, model.alphabet)
            found += _domains(model, targets[key], alignment.names)
    trials = max(models, alignment.height)  # as hmmscan or hmmsearch would count, whichever is stricter
    return [annotation for pvalue, annotation in found if pvalue * trials <= INCLUSION_EVALUE]


def _models(path: Path) -> Iterator[Any]:
    from pyhmmer import plan7

    size, read = path.stat().st_size, 0
    try:
        with plan7.HMMFile(str(path)) as file:
            for model in file:
                report("Scanning", min(read, size), size)
                read += model.M * MODEL_BYTES_PER_POSITION
                yield model
    except (ValueError, EOFError) as error:
        raise InputError(f"this is not a usable HMMER profile file ({error})") from None


def _domains(model: Any, targets: Any, names: tuple[str, ...]) -> Iterator[tuple[float, Annotation]]:
    """The domains that one profile finds, each with its P-value; that is 0 if the gathering threshold accepted it."""
    from pyhmmer import plan7

    curated = model.cutoffs.gathering_available()
    pipeline = plan7.Pipeline(model.alphabet, bit_cutoffs="gathering" if curated else None)
    for hit in pipeline.search_hmm(model, targets).included:
        for domain in hit.domains.included:
            stretch = Stretch(names[int(hit.name)], domain.env_from, domain.env_to)
            annotation = Annotation(stretch, _text(model.name), source="HMMER", score=round(domain.score, 1))
            yield 0 if curated else domain.pvalue, annotation


def _digital(alignment: Alignment, alphabet: Any) -> Any:
    """The sequences as pyhmmer takes them, named by their row numbers and with odd letters as the unknown one."""
    from pyhmmer import easel

    unknown = "X" if alphabet.is_amino() else "N"
    allowed = set(alphabet.symbols + "TU") - set("-~*")
    table = {code: unknown for code in range(128) if chr(code) not in allowed}
    texts = (
        easel.TextSequence(name=str(row).encode(), sequence=sequence.residues.upper().translate(table))
        for row, sequence in enumerate(alignment.sequences)
    )
    return easel.DigitalSequenceBlock(alphabet, [text.digitize(alphabet) for text in texts])


def _text(name: str | bytes) -> str:
    """pyhmmer gave names as bytes before 0.12."""
    return name if isinstance(name, str) else name.decode(errors="replace")
