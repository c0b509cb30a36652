"""The reports of `align`. Start at `pages`."""
