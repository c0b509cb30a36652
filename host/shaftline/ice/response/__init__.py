"""The shaft line's response to milling ice. Start at `methods`."""
