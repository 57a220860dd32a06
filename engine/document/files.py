"""Opening, saving and exporting a document.

The formats are imported where they are used, as the window is to appear before they are loaded.
"""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from ..arguments import expect
from ..errors import InputError
from ..fileio.atomic import check_distinct, check_writable, refuse_inputs, same_file, write_text
from ..fileio.text import PathLike
from .refining import Refining

if TYPE_CHECKING:
    from ..formats.export.pipeline import Export
    from ..formats.opening import Opened


class Files(Refining):
    """The methods of `Document` that read and write files."""

    @classmethod
    def open(cls, *paths: PathLike, format: str | None = None, encoding: str | None = None) -> Self:
        """A project, or the sequences of one or more files; `-` is standard input.

        The format is told from the content unless it is given. `notes` then says what had to be interpreted.
        """
        from ..formats.opening import open_files

        opened = open_files(paths, format, encoding)
        document = cls._from_opened(opened)
        document._sources = tuple(absolute(path) for path in paths if os.fspath(path) != "-")
        if opened.is_project and document._sources:
            document._path = document._sources[0]
        return document

    @classmethod
    def from_text(cls, text: str, *, format: str | None = None) -> Self:
        """From what a file in any format would hold."""
        from ..formats.opening import open_text

        expect(text, str, "the content of a file as text")
        return cls._from_opened(open_text(text, format))

    @classmethod
    def from_rows(cls, rows: Mapping[str, str]) -> Self:
        """From name -> text, with or without gaps."""
        from ..formats.opening import open_rows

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
        from ..formats.catalogue import extension_of, format_of_path
        from ..formats.project import EXTENSION, write_project

        if (path := self._path if path is None else path) is None:
            raise InputError("this document has no project file yet; give a path")
        if not overwrite and not (self._path and same_file(path, self._path)):
            refuse_inputs(path, [each for each in self._sources if extension_of(each) != EXTENSION])
            if implied := format_of_path(path):
                cause = f"save writes a project (.{EXTENSION}); use export for {implied.title}"
                raise InputError(cause, os.fspath(path))
        write_project(path, self._snapshot, self._view)
        self._path = absolute(path)
        self._mark_saved()

    def export(
        self, path: PathLike, *, format: str | None = None, overwrite: bool = False, **options: Any
    ) -> tuple[str, ...]:
        """Write the alignment for other programs, and return what the user should know, such as changed names.

        The format follows the extension unless it is given. The options are those of `to_text`. A file that the
        document came from is replaced only with `overwrite`.
        """
        return tuple(self._export(path, format, overwrite, options).notes)

    def to_text(self, format: str = "fasta", *, notes: list[str] | None = None, **options: Any) -> str:
        """The alignment in any writable format. What the format cannot hold is appended to `notes`.

        The options are `rows`, `columns=(first, last)`, `unmasked`, `compact`, `lowercase_unaligned`, `codons`,
        `reference` (A2M and A3M), `confidence` (Stockholm), `safe_names` and `codon_positions`. `partitions` and
        `name_table` name files that are written too.
        """
        export = self._prepare_export(format, options)
        text = "".join(export.pieces())
        self._write_side_files(export)
        if notes is not None:
            notes += export.notes
        return text

    def _export(self, path: PathLike, format: str | None, overwrite: bool, options: dict[str, Any]) -> Export:
        from ..formats.catalogue import extension_of, format_of_path
        from ..formats.project import EXTENSION

        notes = []
        if format is None:
            if extension_of(path) == EXTENSION:
                raise InputError("a project is written with save, not export", os.fspath(path))
            if (implied := format_of_path(path)) is None and extension_of(path):
                notes.append(f"The extension .{extension_of(path)} names no format, so the file is FASTA.")
            format = implied.key if implied else "fasta"
        export = self._prepare_export(format, options, path, overwrite=overwrite)
        export.notes[:0] = notes
        write_text(path, export.pieces())
        self._forget_project_at(path)
        self._write_side_files(export)
        return export

    def _prepare_export(
        self, format: str, options: dict[str, Any], *paths: PathLike, overwrite: bool = False
    ) -> Export:
        """Whatever can be refused is refused here, before any of `paths` or the side files is written."""
        from ..formats.catalogue import WRITABLE, format_named
        from ..formats.export.options import EXPORT_OPTIONS, ExportOptions
        from ..formats.export.pipeline import Export

        if unknown := options.keys() - EXPORT_OPTIONS:
            raise TypeError(f"unknown option {min(unknown)!r}; the options are {', '.join(EXPORT_OPTIONS)}")
        target, chosen = format_named(format, WRITABLE), ExportOptions(**options)
        chosen.check_format(target.key)
        check_distinct([*paths, *chosen.side_files])
        for path in (*paths, *chosen.side_files):
            if not overwrite:
                refuse_inputs(path, [*self._sources, self._path])
            check_writable(path)
        return Export(self._snapshot, target, chosen, self.confidence() if chosen.confidence else None)

    def _write_side_files(self, export: Export) -> None:
        for path, text in export.side_files():
            write_text(path, text)
            self._forget_project_at(path)

    def _forget_project_at(self, path: PathLike) -> None:
        """If an export has replaced the project file, the work is no longer saved."""
        if self._path and same_file(path, self._path):
            self._path = None
            self._mark_unsaved()


def absolute(path: PathLike) -> Path:
    """With `~` expanded, so that it stays right when the working folder changes."""
    return Path(os.path.expanduser(path)).absolute()
