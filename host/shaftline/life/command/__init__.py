"""`life` and `fleet`."""
