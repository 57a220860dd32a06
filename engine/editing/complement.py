"""Reading bases, and tracks that describe them, from the other strand."""

from string import ascii_letters

from ..model.secondary_structure import is_structure

_BASES, _COMPLEMENTS = "ACGTURYKMBDHV", "TGCAAYRMKVHDB"
_DNA = str.maketrans(_BASES + _BASES.lower(), _COMPLEMENTS + _COMPLEMENTS.lower())
_RNA = _DNA | str.maketrans("Aa", "Uu")
_MIRRORED_PAIRS = str.maketrans("<>()[]{}" + ascii_letters, "><)(][}{" + ascii_letters.swapcase())
_TRACKS_OF_BASES = ("RF", "seq_cons")

Tracks = tuple[tuple[str, str], ...]


def holds_rna(bases: str, otherwise: bool) -> bool:
    """True if the bases have U and no T, False if T and no U, and else `otherwise`."""
    uracil, thymine = "U" in bases.upper(), "T" in bases.upper()
    return uracil if uracil != thymine else otherwise


def other_strand(bases: str, rna: bool) -> str:
    """The reverse complement, in the same letter case."""
    return bases[::-1].translate(_RNA if rna else _DNA)


def mirrored_tracks(tracks: Tracks, rna: bool) -> Tracks:
    """Each track reversed. Brackets swap sides, and tracks that spell bases are complemented."""

    def mirrored(tag: str, marks: str) -> str:
        if is_structure(tag, marks):
            return marks[::-1].translate(_MIRRORED_PAIRS)
        return other_strand(marks, holds_rna(marks, rna)) if tag in _TRACKS_OF_BASES else marks[::-1]

    return tuple((tag, mirrored(tag, marks)) for tag, marks in tracks)
