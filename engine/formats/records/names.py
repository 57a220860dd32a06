"""Keeping names unique when they are read, and when a format cannot hold them as they are."""

import re
from collections import Counter
from collections.abc import Callable

from .contents import Contents, Record, listed, shown


def make_unique(records: list[Record]) -> list[str]:
    """Rename the records that need it, and say so."""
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
    if changes := _rename(records, wanted, None):
        notes.append(f"Repeated or missing names were numbered: {changes}.")
    return notes


def fit_names(contents: Contents, title: str, spell: Callable[[str], str], longest: int | None = None) -> None:
    """Give each record the name that `spell` makes of it, cut to `longest` and unique, and note what changed."""
    wanted = [spell(record.name)[:longest] for record in contents.records]
    if changes := _rename(contents.records, wanted, longest):
        contents.notes.append(f"{title} cannot hold some names as they are: {changes}.")


def one_word(name: str) -> str:
    """Nor may it start like a FASTA header, or the file would be taken for one."""
    return re.sub(r"\s|^>", "_", name)


def _rename(records: list[Record], wanted: list[str], longest: int | None) -> str:
    """Names that need no change keep their claim; the others are numbered until they are free."""
    keeper: dict[str, Record] = {}
    for record, name in zip(records, wanted, strict=True):
        if record.name == name:
            keeper.setdefault(name, record)
    taken, tried, changes = set(keeper), Counter[str](), []
    for record, stem in zip(records, wanted, strict=True):
        if keeper.get(stem) is record:
            continue
        name, family = stem, stem[: longest and longest - 2]
        while name in taken:
            tried[family] += 1
            suffix = f"_{tried[family] + 1}"
            name = stem[: longest and longest - len(suffix)] + suffix
        taken.add(name)
        place = f" (line {record.line})" if record.line else ""
        changes.append(f"{shown(record.name)}{place} became {shown(name)}")
        record.name = name
    return listed(changes, 20)
