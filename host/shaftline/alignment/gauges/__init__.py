"""Bearing loads from strain gauges. Start at `gauged`."""
