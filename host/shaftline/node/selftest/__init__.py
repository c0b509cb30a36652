"""Finds out whether a node, its wiring and its link are fit to measure. Start at `procedure`."""
