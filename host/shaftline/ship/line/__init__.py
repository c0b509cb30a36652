"""The [line] section. Start at `section`."""
