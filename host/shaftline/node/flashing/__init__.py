"""Putting the firmware on a board, through mpremote. Start at `install`."""
