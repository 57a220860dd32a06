"""The DP matrix view. Only `plot` needs pyqtgraph, so import that one late."""
