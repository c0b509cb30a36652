"""Many recordings of many ships, read side by side and ranked. Start at `run`."""
