"""The calculation as a whole, and what `--json` prints of it. Start at `calculation`."""
