"""NEXUS: one matrix of sequences, with its data type, its sets of columns and rows, and its excluded columns."""

from .reader import read
from .writer import write

__all__ = ["read", "write"]
