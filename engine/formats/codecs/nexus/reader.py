"""Reading NEXUS: choosing the matrix, finding the blocks that belong to it, and saying what is left out."""

import re
from contextlib import suppress

from ....errors import InputError
from ...records.contents import Contents, Record, listed, shown
from .lists import Members, whole_number
from .matrix import Matrix, other_characters
from .sets import COLUMN_COMMANDS, MRBAYES_COLUMN_COMMANDS, SetReader, definition_in
from .syntax import NAME, QUOTED, Block, Command, blocks, folded, options, unquoted

_MATRIX_BLOCKS = ("data", "characters")
_SET_BLOCKS = ("sets", "assumptions", "codons", "mrbayes")
_LAYOUT_COMMANDS = ("dimensions", "format", "matrix", "taxlabels", "title", "link", "blockid")
_LABEL = re.compile(rf"{QUOTED}|[,/]|[^\s,/]+")
_SHOWN_COMMENT = "[!"  # one that programs print, which often holds the source of the data


def read(text: str) -> Contents:
    """The first matrix of sequences, with the sets that belong to it."""
    notes: list[str] = []
    found = blocks(text, notes)
    matrices = [block for block in found if block.name in _MATRIX_BLOCKS and block.find("matrix")]
    block = _first_with_sequences(matrices, found)
    if others := [each.find("matrix")[0].line for each in matrices if each is not block]:
        places = f"another starts at line {others[0]}" if len(others) == 1 else f"there are {len(others):,} others"
        notes.append(f"Only the first matrix of sequences was read; {places}.")
    taxa_block = block if block.find("taxlabels") else _linked(block, "taxa", _named(found, "taxa"))
    labels = taxa_block.find("taxlabels") if taxa_block else []
    taxa = [unquoted(name) for command in labels for name in NAME.findall(command.rest.rstrip())]
    matrix = Matrix(block, taxa, taxa_block.options("dimensions").get("ntax", "0") if taxa_block else "0", notes)
    records = matrix.records()
    sets = _set_reader(block, matrix.width, records, taxa, notes)
    lost = _read_sets(found, matrices, block, taxa_block, sets)
    if _SHOWN_COMMENT in text:
        lost.append("comments")
    if lost:
        notes.append(f"These parts of the NEXUS file are not kept: {listed(dict.fromkeys(lost), 8)}.")
    return Contents(records, True, sets.markup(matrix.datatype), notes=notes, mask=sets.mask)


def _first_with_sequences(matrices: list[Block], found: list[Block]) -> Block:
    if not matrices:
        names = listed(dict.fromkeys(shown(block.name.upper()) for block in found if block.name))
        has = f"; its blocks are {names}" if names else ""
        raise InputError(f"this NEXUS file has no DATA or CHARACTERS block with a matrix{has}")
    for block in matrices:
        if not other_characters(block):
            return block
    cause = f"the matrix holds {shown(other_characters(matrices[0]) or '')} characters, not sequences alone"
    raise InputError(cause, line=matrices[0].find("matrix")[0].line)


def _named(found: list[Block], name: str) -> list[Block]:
    return [block for block in found if block.name == name]


def _linked(block: Block, kind: str, candidates: list[Block], title: str = "") -> Block | None:
    """Which of the `candidates`, all TAXA blocks or all matrices, a block speaks of.

    It is the one with this `title`, or that LINK names. Otherwise it is the last one so far.
    """
    if title := folded(title or block.options("link").get(kind, "")):
        untitled = candidates if len(candidates) == 1 and not candidates[0].title else []
        return next(iter([each for each in candidates if each.title == title] or untitled), None)
    earlier = [each for each in candidates if each.place <= block.place]
    return next(iter(earlier[-1:] or candidates), None)


def _set_reader(block: Block, width: int, records: list[Record], taxa: list[str], notes: list[str]) -> SetReader:
    """Sets number the rows as TAXLABELS does, which need not be the order of the matrix."""
    names = [record.name for record in records]
    labelled = {folded(taxon) for taxon in taxa}
    if taxa and all(folded(name) not in labelled and 1 <= whole_number(name) <= len(taxa) for name in names):
        for record in records:
            record.name = taxa[whole_number(record.name) - 1]
        names = [record.name for record in records]
        notes.append("The rows of the matrix are numbered, and got their names from TAXLABELS.")
    taxa = taxa + [name for name in names if folded(name) not in labelled]
    row_of = {folded(name): name for name in reversed(names)} | {name: name for name in names}
    row_names = [row_of.get(taxon, row_of.get(folded(taxon))) for taxon in taxa]
    if absent := [shown(taxon) for taxon, name in zip(taxa, row_names, strict=True) if name is None]:
        notes.append(f"Some taxa have no row in the matrix, and are not kept: {listed(absent)}.")
    numbers = {spell(taxon): number for spell in (folded, str) for number, taxon in enumerate(taxa, 1)}
    return SetReader(
        Members(width, labels=_column_labels(block)), Members(len(taxa), "taxa", numbers), row_names, notes
    )


def _column_labels(block: Block) -> dict[str, int]:
    """Folded label -> number, from a plain list or from `1 first, 5 fifth`."""
    items = [item for command in block.find("charlabels", "charstatelabels") for item in _LABEL.findall(command.rest)]
    if not (items and items[0].isdecimal()):
        return {folded(unquoted(item)): number for number, item in enumerate(items, 1)}
    triples = zip([",", *items], items, items[1:], strict=False)
    return {folded(unquoted(label)): whole_number(number) for before, number, label in triples if before == ","}


def _read_sets(
    found: list[Block], matrices: list[Block], chosen: Block, taxa: Block | None, sets: SetReader
) -> list[str]:
    """Hand `sets` the commands about the `chosen` matrix and its `taxa`, and return what else the file holds."""
    lost, foreign = [], []
    taxa_blocks = _named(found, "taxa")

    def belongs(block: Block, command: Command) -> bool:
        qualifiers = {}
        with suppress(InputError):
            qualifiers = definition_in(command).qualifiers
        if command.keyword != "taxset":
            return _linked(block, "characters", matrices, qualifiers.get("characters", "")) is chosen
        return len(taxa_blocks) < 2 or _linked(block, "taxa", taxa_blocks, qualifiers.get("taxa", "")) is taxa

    for block in found:
        is_mrbayes = block.name == "mrbayes"
        for command in block.commands:
            if command.keyword in (*COLUMN_COMMANDS, "taxset", *(MRBAYES_COLUMN_COMMANDS if is_mrbayes else ())):
                if belongs(block, command):
                    sets.read(command)
                else:
                    foreign.append(f"{command.keyword.upper()} at line {command.line}")
            elif block.name in (*_MATRIX_BLOCKS, *_SET_BLOCKS, "taxa"):
                if is_mrbayes and command.keyword == "set" and (name := options(command.rest).get("partition")):
                    sets.choose_partition(name)
                if command.keyword not in _LAYOUT_COMMANDS:
                    lost.append("MrBayes's settings" if is_mrbayes else shown(command.keyword.upper()))
            elif block.name:
                lost.append(f"the block {shown(block.name)}")
            else:
                lost.append(f"text outside the blocks (line {block.commands[0].line})")
    if foreign:
        sets.notes.append(f"Sets that belong to another matrix were not applied: {listed(foreign)}.")
    return lost
