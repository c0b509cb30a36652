"""A shaft's life and a fleet, as `--json` prints them."""
