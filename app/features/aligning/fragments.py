"""What segment alignment adds to the views: unaligned residues drawn pale, and fragments in the DP matrix."""

from __future__ import annotations

from ....engine import Document
from ...shell.actions import Action
from ...views.matrix.data_layers import Diagonal, DiagonalLayer, register_layer
from ...window import MainWindow
from .unaligned_veil import UnalignedVeil


def diagonals(document: Document, down: str, across: str) -> list[Diagonal]:
    found = []
    for fragment in document.fragments(down, across) if down != across else ():
        (first, second), weight, aligned = fragment.pin.stretches, fragment.weight, fragment.aligned
        note = f"Fragment of weight {weight:.1f}, {'aligned' if aligned else 'not wholly aligned'}"
        found.append(Diagonal(first.start - 1, second.start - 1, len(first), weight, aligned, note))
    return found


def install(window: MainWindow) -> UnalignedVeil:
    register_layer(DiagonalLayer("fragments", "Fragments", compute=diagonals))
    veil = UnalignedVeil()
    window.layers.add_overlay(veil)

    def toggle() -> None:
        veil.shown = not veil.shown
        window.layers.repaint()

    window.commands.add(
        Action(
            "pale_unaligned",
            "Pale Unaligned Residues",
            toggle,
            menu="View",
            order=380,
            tooltip="Draw pale the residues that the segments or mincut method placed in no fragment",
            enabled=lambda: window.session.snapshot.unaligned,
            checked=lambda: veil.shown,
        )
    )
    return veil
