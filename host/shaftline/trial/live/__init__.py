"""What is shown while a record comes in, from a node or from a file. Start at `monitor`."""
