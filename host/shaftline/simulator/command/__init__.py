"""`simulate` and `demo`."""
