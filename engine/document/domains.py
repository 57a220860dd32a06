"""Annotating a document and forcing its domains together.

A place is a `Stretch`, or its text as in a constraint: "CRKL:123-183".
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Self

from ..arguments import expect
from ..constraints.text import parse_place
from ..constraints.validate import validate_stretch
from ..domains.forcing import Forcing, forcing_all, label_of
from ..domains.hits import Hit
from ..editing.edit import counted
from ..errors import InputError
from ..fileio.atomic import refuse_inputs, write_text
from ..fileio.text import PathLike, read_decoded
from ..model import Annotation, Stretch
from ..model.sequence import several
from .aligning import Aligning
from .change import Change

Place = Stretch | str


class Domains(Aligning):
    """The operations of a `Document` on annotations and domains."""

    @classmethod
    def example(cls) -> Self:
        """Seven human SH2/SH3 adaptors (UniProt, CC BY 4.0), annotated but not aligned."""
        from ..domains.example import example_snapshot

        document = cls._of(example_snapshot())
        document._example = document._snapshot
        return document

    @property
    def annotations(self) -> tuple[Annotation, ...]:
        """Domains and other features, in the order in which they were added."""
        return self._snapshot.annotations

    def import_annotations(self, path: PathLike, *, encoding: str | None = None) -> Change:
        """Add those of a GFF3, BED, Jalview or table file. The notes say how it was read and what was left out."""
        from ..domains.loading import annotations_from

        text, source, warnings = read_decoded(path, encoding)
        annotations, notes = annotations_from(text, source, self._snapshot.alignment)
        return self._annotate("load annotations", annotations, (*warnings, *notes))

    def export_annotations(self, path: PathLike) -> None:
        """Write the annotations as GFF3. A row that was cut or turned is named by its true range."""
        from ..domains.exporting import as_gff3

        refuse_inputs(path, [*self._sources, self._path])
        write_text(path, as_gff3(self.annotations, self._snapshot.alignment))

    def annotate(self, label: str, *places: Place) -> Change:
        """Mark each place as a copy of the domain `label`."""
        expect(label, str, "a label as text")
        if not (label := " ".join(label.split())):
            raise InputError("a domain needs a name")
        return self._annotate("annotate", [Annotation(self._stretch(place), label) for place in places])

    def remove_annotations(self, *annotations: Annotation) -> Change:
        """Remove annotations. Constraints made from them stay."""
        for annotation in annotations:
            expect(annotation, Annotation, "an Annotation")
        leaving = set(annotations)
        if unknown := leaving.difference(self.annotations):
            raise InputError(f"the document has no such annotation at {unknown.pop().stretch}")
        kept = tuple(annotation for annotation in self.annotations if annotation not in leaving)
        return self._commit("remove annotations", replace(self._snapshot, annotations=kept))

    def scan_hmm(self, path: PathLike) -> Change:
        """Annotate what the profiles of a HMMER file find. It needs the optional pyhmmer."""
        from ..domains.hmm import scan

        found = scan(Path(path).expanduser(), self._snapshot.alignment, self._scoring.alphabet == "protein")
        if not found:
            raise InputError("none of its profiles matches any sequence significantly", str(path))
        return self._annotate("scan for domains", found)

    def domain_copies(self, domain: Place) -> list[Hit]:
        """The annotated copies of an annotated domain in the other sequences, with the best fitting ones proposed."""
        from ..domains.search import annotated_copies

        return annotated_copies(self._stretch(domain), self._snapshot)

    def find_domain(self, domain: Place, *examples: Place) -> list[Hit]:
        """Search the other sequences for any stretch. Further `examples` of it make the search more sensitive."""
        from ..domains.search import searched_copies

        return searched_copies(self._stretch(domain), map(self._stretch, examples), self._snapshot)

    def align_domain(self, domain: Place, copies: Iterable[Place] | None = None, *, label: str = "") -> Change:
        """Force a domain and one copy a sequence together with a `region`, in place of any that held it before.

        Without `copies`, the proposed ones are taken: annotated copies if it is annotated, else search hits.
        """
        domain = self._stretch(domain)
        annotated = label_of(domain, self.annotations)
        if copies is None:
            hits = self.domain_copies(domain) if annotated else self.find_domain(domain)
            copies = [hit.stretch for hit in hits if hit.proposed]
        return self._force(
            forcing_all(domain, map(self._stretch, several(copies)), label or annotated, self.constraints)
        )

    def _force(self, forcing: Forcing) -> Change:
        kept = tuple(constraint for constraint in self.constraints if constraint not in forcing.replaced)
        return self._constrain("align domain", self._checked(kept, [forcing.region]))

    def _annotate(self, description: str, added: list[Annotation], notes: Iterable[str] = ()) -> Change:
        """The first note counts what was added. A stretch that already has the same label is not annotated twice."""
        present = {(annotation.stretch, annotation.label) for annotation in self.annotations}
        new = {(each.stretch, each.label): each for each in added if (each.stretch, each.label) not in present}
        sequences = len({stretch.name for stretch, _ in new})
        summary = f"Added {counted(len(new), 'annotation')} to {counted(sequences, 'sequence')}."
        after = replace(self._snapshot, annotations=(*self.annotations, *new.values()))
        return self._commit(description, after, notes=[summary if new else "All were annotated already.", *notes])

    def _stretch(self, place: Place) -> Stretch:
        stretch = parse_place(place) if isinstance(place, str) else place
        validate_stretch(stretch, self._snapshot.alignment)
        if stretch.end < stretch.start:
            raise InputError(f"{stretch} runs backwards")
        return stretch
