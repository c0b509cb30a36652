"""The reports of `ice`."""
