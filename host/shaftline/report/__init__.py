"""The one report frame, and its stand-in on the terminal. Start at `frame`."""
