"""Reaching a node over UDP or serial. Start at `recorder`."""
