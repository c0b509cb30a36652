"""The commands that take any input as it is: `info`, `cycles` and `export`."""
