"""The logs on a node's microSD card, read in place. Start at `reading`."""
