"""Any input, kept so that any stretch of it can be drawn at once. `reading` makes what `store` reads."""
