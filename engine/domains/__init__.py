"""Domains: reading and writing annotations, searching for copies of a domain, and forcing copies to align.

An annotation file passes through `readers/` (its records), `naming.py` (their rows) and `placing.py` (their residues);
`loading.py` joins the three. `search.py` and `hmm.py` find domains, and `forcing.py` turns them into constraints.
"""
