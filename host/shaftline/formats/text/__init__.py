"""CSV and other text tables. Start at `reader`."""
