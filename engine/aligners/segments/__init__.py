"""Segment-based alignment and proposed anchors."""
