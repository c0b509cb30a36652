"""Finds what in a signal is the instrument's doing and not the shaft's. Start at `fault_flags`."""
