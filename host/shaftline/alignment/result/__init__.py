"""The calculated and the measured alignment, as `--json` prints them."""
