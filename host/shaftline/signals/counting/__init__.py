"""Rainflow counting. Start at `counter`."""
