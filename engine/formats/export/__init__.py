"""From a snapshot to the files that the next program reads: the alignment, its partitions and a table of names."""
