"""Writing NEXUS: a DATA block, then the sets and the mask, once by the standard and once as MrBayes needs them."""

from collections.abc import Iterator

from ....model import Markup
from ....model.markup import ColumnSets
from ...records.contents import Contents, listed, shown
from .datatypes import LETTERS, TypedRun, declared_runs, spelled
from .lists import format_list
from .syntax import folded, quoted

_UNKNOWN_TO_MRBAYES = {"dna": "X", "rna": "X", "protein": "BZ*"}  # although NEXUS has them
_RESERVED_WORDS = ("all", "remainder", ".")


def write(contents: Contents) -> Iterator[str]:
    """Names are written as they are, in quotes if need be."""
    names = [quoted(record.name) for record in contents.records]
    margin = max(map(len, names))
    yield f"#NEXUS\n\nbegin data;\n  dimensions ntax={len(names)} nchar={contents.width};\n"
    yield f"  format {_type_and_symbols(contents)} missing=? gap=-;\n  matrix\n"
    yield from (f"{name:<{margin}}  {record.text}\n" for name, record in zip(names, contents.records, strict=True))
    yield "  ;\nend;\n"
    markup = _without_empty_sets(contents.markup, contents.notes)
    rows = {record.name: row for row, record in enumerate(contents.records)}
    yield block("sets", [*column_commands(markup), *_row_commands(markup, rows)])
    yield block("assumptions", [f"exset * mask = {format_list(contents.mask)}"] if contents.mask else [])
    if all(name[0] != "'" for name in names):  # otherwise MrBayes does not get this far
        yield block("mrbayes", list(_mrbayes_commands(markup, contents, rows)))


def block(name: str, commands: list[str]) -> str:
    """A block with these commands, or nothing if there are none."""
    return f"\nbegin {name};\n" + "".join(f"  {command};\n" for command in commands) + "end;\n" if commands else ""


def column_commands(markup: Markup) -> Iterator[str]:
    """CHARSET and CHARPARTITION. A part that is also a set is given by that name, as IQ-TREE demands."""
    for name, columns in markup.column_sets:
        yield f"charset {_set_name(name)} = {format_list(columns)}"
    for name, parts in markup.partitions:
        lists = (f"{quoted(label)}: {_named_list(label, columns, markup.column_sets)}" for label, columns in parts)
        yield f"charpartition {_set_name(name)} = {', '.join(lists)}"


def _set_name(name: str) -> str:
    return f"'{name}'" if name.isdecimal() or name == "." else quoted(name)


def _named_list(label: str, columns: frozenset[int], sets: ColumnSets) -> str:
    names = [name for name, members in sets if members == columns]
    return _set_name(label if label in names else names[0]) if names else format_list(columns)


def _row_commands(markup: Markup, rows: dict[str, int]) -> Iterator[str]:
    """A row whose name could be taken for something else is given by its number."""
    taken = {*_RESERVED_WORDS, *(folded(name) for name, _ in markup.row_sets)}
    for name, members in markup.row_sets:
        in_order = sorted(members, key=rows.__getitem__)
        words = (str(rows[row] + 1) if row.isdecimal() or folded(row) in taken else quoted(row) for row in in_order)
        yield f"taxset {_set_name(name)} = {' '.join(words)}"


def _mrbayes_commands(markup: Markup, contents: Contents, rows: dict[str, int]) -> Iterator[str]:
    """MrBayes skips the SETS and ASSUMPTIONS blocks, takes no quotes, and wants each column in exactly one part."""

    def is_plain(name: str) -> bool:
        return _set_name(name) == name and "|" not in name

    sets = tuple((name, columns) for name, columns in markup.column_sets if is_plain(name))
    yield from (f"charset {name} = {format_list(columns)}" for name, columns in sets)
    for name, parts in markup.partitions:
        rest = frozenset(range(contents.width)).difference(*(columns for _, columns in parts))
        parts += (("", rest),) if rest else ()
        if is_plain(name) and sum(len(columns) for _, columns in parts) == contents.width:
            yield f"partition {name} = {len(parts)}: {', '.join(_named_list(*part, sets) for part in parts)}"
    for name, members in markup.row_sets:
        if is_plain(name):
            yield f"taxset {name} = {format_list(rows[member] for member in members)}"
    if contents.mask:
        yield f"exclude {format_list(contents.mask)}"


def _without_empty_sets(markup: Markup, notes: list[str]) -> Markup:
    """NEXUS has no way to write an empty list."""
    partitions = [(name, tuple(part for part in parts if part[1])) for name, parts in markup.partitions]
    everything = (*markup.column_sets, *partitions, *markup.row_sets)
    if empty := [shown(name) for name, members in everything if not members]:
        notes.append(f"Some sets have no members here, and were left out: {listed(empty)}.")
    return Markup(
        column_sets=tuple(each for each in markup.column_sets if each[1]),
        partitions=tuple(each for each in partitions if each[1]),
        row_sets=tuple(each for each in markup.row_sets if each[1]),
    )


def _type_and_symbols(contents: Contents) -> str:
    """DATATYPE, and SYMBOLS for the letters that the type does not have."""
    declared = contents.markup.datatype
    whole = [TypedRun(contents.alphabet, 0, contents.width)]
    runs = declared_runs(declared, contents.width)
    letters = [_letters_in(contents, run) for run in runs or whole]
    if not declared:
        runs = whole
    elif not runs or (len(runs) == 1 and not _fits(runs[0].kind, letters[0], contents.alphabet)):
        runs = whole
        contents.notes.append(f"The data type is written as {contents.alphabet}; it was declared as {declared}.")
    extra, refused = set[str](), set[str]()
    for run, found in zip(runs, letters, strict=True):
        extra |= found - set(LETTERS[run.kind])
        refused |= found.intersection(_UNKNOWN_TO_MRBAYES.get(run.kind, ""))
    if extra:
        contents.notes.append(
            f"NEXUS has no {' or '.join(sorted(extra))} in {spelled(runs)} data, so SYMBOLS declares "
            f"{'them' if len(extra) > 1 else 'it'}. Some programs refuse the file even so; try PHYLIP or FASTA."
        )
    elif refused:
        contents.notes.append(f"MrBayes does not read the {' or '.join(sorted(refused))} in these sequences.")
    return f"datatype={spelled(runs)}" + (f' symbols="{"".join(sorted(extra))}"' if extra else "")


def _fits(declared: str, letters: set[str], alphabet: str) -> bool:
    """Whether a declared type is still true of rows with these letters, which the document treats as `alphabet`."""
    if declared == alphabet or "protein" in (declared, alphabet):
        return declared == alphabet
    return letters & {"T", "U"} <= set(LETTERS[declared])


def _letters_in(contents: Contents, run: TypedRun) -> set[str]:
    """In upper case, without gaps and missing data."""
    seen = b"-?"
    for record in contents.records:
        seen += bytes(set(record.text[run.start : run.stop].encode("ascii").translate(None, seen)))
    return set(seen.decode().upper()) - {"-", "?"}
