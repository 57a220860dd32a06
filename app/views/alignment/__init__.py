"""The alignment pane: residues, names, ruler and tracks, in one piece or wrapped."""
