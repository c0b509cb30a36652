"""The reports of `blade` and `fit`."""
