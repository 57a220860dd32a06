"""The probability that two residues are homologous: what aligning, repair and confidence all work from."""
