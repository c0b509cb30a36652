"""The signals and small tables that the propeller's checks read."""
