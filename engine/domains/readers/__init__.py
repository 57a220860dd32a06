"""Readers of annotation files, one format a module. `formats.py` lists them and tells them apart."""
