"""The [ice] section. Start at `section`."""
