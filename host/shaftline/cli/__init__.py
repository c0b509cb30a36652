"""The `shaftline` command. It gathers the subjects' commands and holds no logic. Start at `main`."""
