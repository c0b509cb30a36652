"""Stands in for the ship, the shaft, the chips and the radio, and never for our own code. Start at `trial`."""
