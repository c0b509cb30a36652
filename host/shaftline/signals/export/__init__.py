"""Channels, cycles and the rainflow matrix, for other programs. Start at `run`."""
