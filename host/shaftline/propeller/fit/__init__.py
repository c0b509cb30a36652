"""The keyless fit of the boss on its cone. Start at `keyless`, then `check`."""
