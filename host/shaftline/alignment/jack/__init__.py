"""Bearing loads from a jack-up test. Start at `jacked`."""
