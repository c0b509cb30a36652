"""The reports of `life` and `fleet`."""
