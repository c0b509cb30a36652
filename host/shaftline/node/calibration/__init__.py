"""Takes zeros and shunt checks from a node, and keeps them in a recording. Start at `procedures`."""
