"""The reports of `analyze` and `compare`. Start at `analysis`."""
