"""The `region` constraint that forces copies of a domain together, and the earlier ones that it supersedes."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ..constraints.kinds import Constraint, Region
from ..errors import InputError
from ..model import Annotation, Stretch


class Forcing(NamedTuple):
    """A region constraint to add, and the constraints to remove because it takes their place."""

    region: Region
    replaced: tuple[Constraint, ...]


def regions_holding(domain: Stretch, constraints: Iterable[Constraint]) -> tuple[Constraint, ...]:
    """The enabled region constraints that have exactly this domain among their stretches."""
    return tuple(each for each in constraints if isinstance(each, Region) and each.enabled and domain in each.stretches)


def label_of(domain: Stretch, annotations: Iterable[Annotation]) -> str:
    """The label of the first annotation with exactly these borders, or "" if there is none."""
    return next((annotation.label for annotation in annotations if annotation.stretch == domain), "")


def forcing_all(domain: Stretch, copies: Iterable[Stretch], label: str, constraints: Iterable[Constraint]) -> Forcing:
    """A region of `domain` and exactly these copies, which replaces every region that held `domain` before."""
    stretches = tuple(dict.fromkeys((domain, *copies)))
    if len(stretches) < 2:
        raise InputError(f"no other sequence has a copy of {label or domain} to align it with")
    names = [stretch.name for stretch in stretches]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f"two stretches of {twice} cannot be aligned with each other; choose one copy a sequence")
    replaced = regions_holding(domain, constraints)
    if not replaced:
        return Forcing(Region(stretches, label=label), ())
    return Forcing(Region(stretches, label=replaced[0].label or label, weight=replaced[0].weight), replaced)


def forcing_onto(moving: Stretch, target: Stretch, label: str, constraints: Iterable[Constraint]) -> Forcing:
    """The region for one domain that was dragged onto another.

    If a region already joins either of them with a different copy in the other's sequence, that copy is exchanged, and
    the region keeps its other members. Otherwise the two form a new region.
    """
    constraints = tuple(constraints)
    fresh = forcing_all(moving, [target], label, ())
    for stays, changes in ((moving, target), (target, moving)):
        for old in regions_holding(stays, constraints):
            if isinstance(old, Region) and any(stretch.name == changes.name for stretch in old.stretches):
                stretches = tuple(changes if stretch.name == changes.name else stretch for stretch in old.stretches)
                return Forcing(replace(old, stretches=stretches), (old,))
    return fresh
