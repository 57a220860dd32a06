"""Optimal sum-of-pairs alignment of a few sequences."""
