"""Another maker's table as an input, with its clocks. Start at `source`."""
