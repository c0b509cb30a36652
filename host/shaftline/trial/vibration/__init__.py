"""Torsional vibration as measured. Start at `assessment`."""
