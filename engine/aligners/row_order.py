"""Making a method's result independent of the order of the rows, even where it has ties to break."""

from collections.abc import Callable
from collections.abc import Sequence as Listing
from dataclasses import replace

import numpy as np

from ..model import Alignment, Sequence
from .request import Request, Result


def standard_order(sequences: Listing[Sequence]) -> list[int]:
    """The rows sorted by their residues, whatever the letter case. Names decide only between copies."""
    return sorted(range(len(sequences)), key=lambda row: (sequences[row].residues.upper(), sequences[row].name))


def in_standard_order(align: Callable[[Request], Result], request: Request) -> Result:
    """What `align` makes of the request with its rows in the standard order, put back into the request's order."""
    order = standard_order(request.sequences)
    result = align(replace(request, alignment=Alignment.unaligned([request.sequences[row] for row in order])))
    cells = result.alignment.cells(rows=np.argsort(order))
    row_of = request.alignment.row_of
    unaligned = tuple(sorted(result.unaligned, key=lambda stretch: row_of[stretch.name]))
    return replace(result, alignment=Alignment.from_cells(request.sequences, cells), unaligned=unaligned)
