"""The ledger's file, and changing it. Start at `file`."""
