"""New recordings from old or damaged ones. Start at `recover`."""
