"""Alignment and confidence from posterior probabilities."""
