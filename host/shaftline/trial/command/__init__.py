"""`analyze`, `compare`, `criteria` and `replay`."""
