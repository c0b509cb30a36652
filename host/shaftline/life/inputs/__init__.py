"""Reads an input into a ledger's entry. Start at `reading`."""
