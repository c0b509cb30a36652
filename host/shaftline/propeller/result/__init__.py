"""Runs the blade's and the fit's assessments. Start at `assess_blade` or `fit`."""
