"""`blade` and `fit`."""
