"""One pass over an input, and its result, wherever the blocks are cut. Start at `run`."""
