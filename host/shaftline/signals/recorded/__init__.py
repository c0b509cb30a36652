"""A recording as an input. Start at `source`."""
