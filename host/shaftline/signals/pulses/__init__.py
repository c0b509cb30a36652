"""Shaft speed from a tacho's raw signal. Start at `speed`; `table/tacho.py` feeds it."""
