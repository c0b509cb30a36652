"""`ice`. Start at `rule`."""
