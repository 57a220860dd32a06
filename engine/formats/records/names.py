"""Keeping names unique when they are read, and when a format or the next program cannot take them as they are."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable

from .contents import Contents, Record, listed, shown

LONGEST_SAFE_NAME = 95  # in bytes; codeml 4.9 takes few more, and MrBayes 3.2 takes 99
_CHANGES_LISTED = 20
_SHORTEST_SUFFIX = len("_2")


def make_unique(records: list[Record]) -> list[str]:
    """Rename the records whose names are repeated or missing, and return notes that say so."""
    notes = []
    uses = Counter(record.name for record in records)
    if len(uses) == len(records) and "" not in uses:
        return []
    headers = Counter(name for name, _ in {(record.name, record.description) for record in records})
    lengthened = [record for record in records if headers[record.name] > 1 and record.description]
    for record in lengthened:
        record.name, record.description = record.header, ""
    if lengthened:
        names = listed((shown(record.name) for record in lengthened), 3)
        notes.append(f"Some identifiers occur more than once, so the whole header serves as the name: {names}.")
    wanted = [record.name or f"sequence_{number}" for number, record in enumerate(records, 1)]
    if changes := rename(records, unique_names([record.name for record in records], wanted)):
        notes.append(f"Repeated or missing names were numbered: {changes}.")
    return notes


def fit_names(contents: Contents, title: str, spell: Callable[[str], str], longest: int | None = None) -> None:
    """Give each record the name that `spell` makes of it, cut to `longest` and unique, and note what changed."""
    names = [record.name for record in contents.records]
    if changes := rename(contents.records, unique_names(names, [spell(name) for name in names], longest)):
        contents.notes.append(f"{title} cannot hold some names as they are: {changes}.")


def one_word(name: str) -> str:
    """With `_` for white space, and for a leading `>`, which would make the file look like FASTA."""
    return re.sub(r"\s|^>", "_", name)


def safe_names(names: list[str], digits_after: str = "") -> list[str]:
    """Names that every tree program takes: only ASCII letters, digits, `_` and `.`, and unique in any letter case.

    A name that is a number gets the prefix `digits_after`, for places where it would be read as one.
    """

    def spelled(name: str) -> str:
        letters = (letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
        word = re.sub(r"[^A-Za-z0-9_.]", "_", "".join(letters)) or "_"
        return word if word.strip("0123456789.") else digits_after + word

    return unique_names(names, list(map(spelled, names)), LONGEST_SAFE_NAME, str.lower)


def unique_names(
    names: list[str], wanted: list[str], longest: int | None = None, key: Callable[[str], str] = str
) -> list[str]:
    """The `wanted` form of each name, cut to `longest` and numbered until no two have the same `key`.

    A name that needs no change is never the one that gets a number, unless it is repeated.
    """
    wanted = [stem[:longest] for stem in wanted]
    keeper: dict[str, int] = {}
    for place, (name, stem) in enumerate(zip(names, wanted, strict=True)):
        if name == stem:
            keeper.setdefault(key(stem), place)
    taken, tried = set(keeper), Counter[str]()
    for place, stem in enumerate(wanted):
        if keeper.get(key(stem)) == place:
            continue
        family = key(stem[: longest and longest - _SHORTEST_SUFFIX])
        while key(wanted[place]) in taken:
            tried[family] += 1
            suffix = f"_{tried[family] + 1}"
            wanted[place] = stem[: longest and longest - len(suffix)] + suffix
        taken.add(key(wanted[place]))
    return wanted


def rename(records: list[Record], names: list[str], most: int = _CHANGES_LISTED) -> str:
    """Give the records these names, and return the first `most` changes as text for a note."""
    changes = []
    for record, name in zip(records, names, strict=True):
        if name != record.name:
            place = f" (line {record.line})" if record.line else ""
            changes.append(f"{shown(record.name)}{place} became {shown(name)}")
            record.name = name
    return listed(changes, most)
