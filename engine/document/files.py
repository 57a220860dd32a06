"""Opening, saving and exporting a document."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Self

from ..arguments import expect
from ..errors import InputError
from ..fileio.atomic import check_writable, refuse_inputs, same_file, write_text
from ..fileio.text import PathLike
from ..formats.catalogue import WRITABLE, extension_of, format_named, format_of_path
from ..formats.exporting import EXPORT_OPTIONS, ExportOptions, export_pieces
from ..formats.opening import Opened, open_files, open_rows, open_text
from ..formats.project import EXTENSION, project_pieces
from .refining import Refining


class Files(Refining):
    @classmethod
    def open(cls, *paths: PathLike, format: str | None = None, encoding: str | None = None) -> Self:
        """A project, or the sequences of one or more files; `-` is standard input.

        The format is told from the content unless it is given. `notes` then says what had to be interpreted.
        """
        opened = open_files(paths, format, encoding)
        document = cls._from_opened(opened)
        document._sources = tuple(absolute(path) for path in paths if os.fspath(path) != "-")
        if opened.is_project and document._sources:
            document._path = document._sources[0]
        return document

    @classmethod
    def from_text(cls, text: str, *, format: str | None = None) -> Self:
        """From what a file in any format would hold."""
        expect(text, str, "the content of a file as text")
        return cls._from_opened(open_text(text, format))

    @classmethod
    def from_rows(cls, rows: Mapping[str, str]) -> Self:
        """From name -> text, with or without gaps."""
        expect(rows, Mapping, "a mapping from name to text")
        return cls._from_opened(open_rows(rows))

    @classmethod
    def _from_opened(cls, opened: Opened) -> Self:
        document = cls._of(opened.snapshot)
        document._notes, document._view = opened.notes, opened.view
        return document

    @property
    def path(self) -> Path | None:
        """The project file, once there is one."""
        return self._path

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about how the input was read."""
        return self._notes

    def save(self, path: PathLike | None = None, *, overwrite: bool = False) -> None:
        """Write everything to a project file, by default the one it was opened from or last saved to.

        Only with `overwrite` may it replace an input, or take a name that promises another format.
        """
        if (path := self._path if path is None else path) is None:
            raise InputError("this document has no project file yet; give a path")
        if not overwrite and not (self._path and same_file(path, self._path)):
            refuse_inputs(path, [each for each in self._sources if extension_of(each) != EXTENSION])
            if implied := format_of_path(path):
                cause = f"save writes a project (.{EXTENSION}); use export for {implied.title}"
                raise InputError(cause, os.fspath(path))
        write_text(path, project_pieces(self._snapshot, self._view))
        self._path, self._saved = absolute(path), self._snapshot

    def export(
        self, path: PathLike, *, format: str | None = None, overwrite: bool = False, **options: Any
    ) -> tuple[str, ...]:
        """Write the alignment for other programs, and return what the user should know, such as changed names.

        The format follows the extension unless it is given. The options are those of `to_text`. A file that the
        document came from is replaced only with `overwrite`.
        """
        notes: list[str] = []
        if format is None:
            if extension_of(path) == EXTENSION:
                raise InputError("a project is written with save, not export", os.fspath(path))
            if (implied := format_of_path(path)) is None and extension_of(path):
                notes.append(f"The extension .{extension_of(path)} names no format, so the file is FASTA.")
            format = implied.key if implied else "fasta"
        if not overwrite:
            refuse_inputs(path, [*self._sources, self._path])
        check_writable(path)
        write_text(path, self._pieces(format, notes, options))
        if self._path and same_file(path, self._path):  # the project is gone, so the work is no longer saved
            self._path, self._saved = None, None
        return tuple(notes)

    def to_text(self, format: str = "fasta", *, notes: list[str] | None = None, **options: Any) -> str:
        """The alignment in any writable format. What the format cannot hold is appended to `notes`.

        The options are `rows`, `columns=(first, last)`, `unmasked`, `compact`, `lowercase_unaligned`, `codons`,
        `reference` (A2M and A3M) and `confidence` (Stockholm).
        """
        return "".join(self._pieces(format, [] if notes is None else notes, options))

    def _pieces(self, format: str, notes: list[str], options: dict[str, Any]) -> Iterator[str]:
        if unknown := options.keys() - EXPORT_OPTIONS:
            raise TypeError(f"unknown option {min(unknown)!r}; the options are {', '.join(EXPORT_OPTIONS)}")
        key, chosen = format_named(format, WRITABLE).key, ExportOptions(**options)
        if chosen.confidence and key != "stockholm":
            raise InputError("only Stockholm can hold confidence")
        if chosen.reference is not None and key not in ("a2m", "a3m"):
            raise InputError("only A2M and A3M have a reference row")
        return export_pieces(self._snapshot, key, notes, chosen, self.confidence() if chosen.confidence else None)


def absolute(path: PathLike) -> Path:
    return Path(os.path.expanduser(path)).absolute()
