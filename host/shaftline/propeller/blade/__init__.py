"""Fatigue of a blade. Start at `fatigue`."""
